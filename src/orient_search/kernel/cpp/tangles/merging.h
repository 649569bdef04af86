// Fills in the tables of futures.h, from the last cut backward, so that the sweep merges equivalent
// states. It costs a pass over every witness, and pays for a search that is not quick.
#pragma once
#include "letters.h"

// The passages and weights that a layer's letters use, each pair once.
inline Vec<std::pair<u32, Weight>> uses_of(const Vec<Letter>& letters) {
    Vec<std::pair<u32, Weight>> found;
    for (const Letter& letter : letters)
        for (Weight which : WEIGHTS)
            if (!letter.is_barred() && letter.uses(which))
                found.emplace_back(letter.passage, which);
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

// These tables leave most of the budget to the search.
inline bool has_room(u64 bytes) { return current_budget->used + bytes < current_budget->whole / 3; }

// Lists every witness that these letters lead to, with every numbering of its open blocks. False if
// there is no room for them.
inline bool meet_all_witnesses(Sweep& sweep, const Alphabet& alphabet) {
    for (u32 layer = 0; layer < sweep.length(); layer++) {
        Cut& cut = sweep.cut(layer);
        auto uses = uses_of(alphabet[layer]);
        for (u32 witness = 0; witness < cut.witness_count(); witness++) {
            if (!has_room(0)) return false;
            u32 open = cut.open_in_witness(witness);
            u8 rank[SLOTS + 1];
            std::iota(rank, rank + open + 1, 0);
            for (u32 block = 1; block < open; block++) {
                std::swap(rank[block], rank[block + 1]);
                cut.renumbered(witness, rank);
                std::swap(rank[block], rank[block + 1]);
            }
            for (auto [passage, which] : uses)
                sweep.for_acts(layer, which, open, [&, passage = passage](Act act) {
                    sweep.moves(layer, passage, witness, act);
                });
        }
    }
    return true;
}

// The futures at a cut, given those at the next.
inline Futures futures_before(Sweep& sweep, u32 layer, const Vec<Letter>& letters) {
    const Cut& cut = sweep.cut(layer);
    const Futures& later = sweep.cut(layer + 1).futures;
    Futures found;
    Vec<Vec<u32>> by_open(SLOTS + 1);
    for (u32 witness = 0; witness < cut.witness_count(); witness++) {
        Vec<u32>& group = by_open[cut.open_in_witness(witness)];
        found.place.push_back(u32(group.size()));
        group.push_back(witness);
    }
    for (u32 open = 0; open <= SLOTS; open++) {
        const Vec<u32>& group = by_open[open];
        if (group.empty()) {
            found.rows.emplace_back();
            continue;
        }
        BitSets sets(group.size());
        for (auto [passage, which] : uses_of(letters)) {
            sweep.for_acts(layer, which, open, [&, passage = passage](Act act) {
                // For each later column, the witnesses that this act can take into it.
                const BitSets& rows = later.rows[act.open_after(open)];
                BitSets leading(group.size(), 64 * rows.length);
                Vec<u64> marks(rows.length);
                for (u32 place = 0; place < group.size(); place++) {
                    std::fill(marks.begin(), marks.end(), 0);
                    for (u32 next : sweep.moves(layer, passage, group[place], act))
                        rows.add_to(marks.data(), later.place[next]);
                    rows.for_members(marks.data(), [&](u32 column) { leading.put(column, place); });
                    current_budget->spend(1 + rows.length);
                }
                for (u32 column = 0; column < leading.count; column++) sets.append(leading[column]);
            });
        }
        found.rows.push_back(rows_for(sets, u32(group.size())));
    }
    return found;
}

// Goes back until it is stopped, or a cut would take much of the budget. The cuts done by then are
// sound. No other letters may be read afterwards.
inline void merge_states(Sweep& sweep, const Alphabet& alphabet) {
    if (!meet_all_witnesses(sweep, alphabet)) return;
    Futures& last = sweep.cut(sweep.length()).futures;
    last.rows.assign(SLOTS + 1, BitSets());
    last.rows[0] = BitSets(1, 1);
    last.rows[0].put(0, 0);
    last.place.assign(1, 0);
    for (u32 layer = sweep.length(); --layer;) {
        u64 longest = 0, sets = 0;
        for (const BitSets& rows : sweep.cut(layer + 1).futures.rows)
            longest = std::max<u64>(longest, rows.length);
        for (auto use : uses_of(alphabet[layer])) sets += 64 * longest * (use.second == O ? 5 : 1);
        if (!has_room(sets * sweep.cut(layer).witness_count() / 8)) return;
        sweep.cut(layer).futures = futures_before(sweep, layer, alphabet[layer]);
    }
}
