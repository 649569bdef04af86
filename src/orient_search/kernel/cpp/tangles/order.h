// Orders of a multigraph's vertices that keep the cut small, by beam search.
#pragma once
#include <cmath>

#include "stop.h"

// Up to `wanted` orders, the cheapest first; none if all need more than SLOTS.
// `ends` has the two vertices of each edge. A cut of c edges costs 8^c.
inline Vec<Vec<u32>> narrow_orders(u32 vertices, Words ends, u32 beam, u32 wanted) {
    // Each position in `ends` is half of an edge. A cut is stored as the halves at its unvisited
    // vertices, which also identifies the visited set.
    Vec<Vec<u32>> halves_at(vertices);
    for (u32 half = 0; half < ends.size(); half++) halves_at[ends[half]].push_back(half);
    struct Entry {
        double cost;
        u32 earlier, vertex, cut;
    };
    Vec<Vec<Entry>> rounds{Vec<Entry>{{0, NONE, NONE, 0}}};
    Numbering cuts;
    Vec<u32> cut, choices;
    cuts.number(cut);
    for (u32 round = 0; round < vertices; round++) {
        Numbering next_cuts;
        Vec<Entry> grown;
        for (u32 earlier = 0; earlier < rounds[round].size(); earlier++) {
            const Entry& entry = rounds[round][earlier];
            Words before = cuts[entry.cut];
            choices.clear();
            for (u32 half : before) choices.push_back(ends[half]);
            for (u32 vertex = 0; !round && vertex < vertices; vertex++) choices.push_back(vertex);
            sort_distinct(choices);
            for (u32 vertex : choices) {
                current_budget->spend(4);
                if (halves_at[vertex].size() > 2 * SLOTS) continue;
                cut.clear();
                for (u32 half : before)
                    if (ends[half] != vertex) cut.push_back(half);
                for (u32 half : halves_at[vertex])
                    if (!std::binary_search(before.begin(), before.end(), half))
                        cut.push_back(half ^ 1);
                if (cut.size() > SLOTS) continue;
                std::sort(cut.begin(), cut.end());
                double cost = entry.cost + std::ldexp(1, 3 * int(cut.size()));
                grown.push_back({cost, earlier, vertex, next_cuts.number(cut)});
            }
        }
        auto promise = [&](const Entry& entry) {
            return entry.cost + std::ldexp(4, 3 * int(next_cuts[entry.cut].size()));
        };
        std::stable_sort(grown.begin(), grown.end(),
                         [&](const Entry& a, const Entry& b) { return promise(a) < promise(b); });
        Vec<u32> times_kept(next_cuts.size());
        rounds.emplace_back();
        for (const Entry& entry : grown)
            if (rounds.back().size() < beam && times_kept[entry.cut]++ < wanted)
                rounds.back().push_back(entry);
        cuts = std::move(next_cuts);
    }
    Vec<Vec<u32>> orders(rounds.back().size(), Vec<u32>(vertices));
    for (u32 last = 0; last < rounds.back().size(); last++) {
        for (u32 round = vertices, at = last; round; at = rounds[round--][at].earlier)
            orders[last][round - 1] = rounds[round][at].vertex;
    }
    return orders;
}
