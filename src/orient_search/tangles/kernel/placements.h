// The automaton of placements: follow the directions of the edges along the sweep's order, then
// forget all but the letters.
#pragma once
#include <cstring>

#include "automaton.h"
#include "stop.h"

// One way that the rules let a vertex have its edges.
struct Row {
    // A bit for each edge that points at the vertex, and two bits an edge that both ends must agree
    // on.
    u32 inward;
    u64 colours;
    u32 letter;
    // The tags of an orientation's rows add up to its end.
    u32 tag;
};

struct Junction {
    Stop stop;
    Vec<Row> rows;

    explicit Junction(Reader& reader) : stop(reader) {
        Words all = reader.list();
        for (u32 at = 0; at < all.size(); at += 5)
            rows.push_back(
                {all[at], all[at + 1] | u64(all[at + 2]) << 32, all[at + 3], all[at + 4]});
    }
};

// All that the rest of an orientation needs to know of its part so far.
struct Situation {
    u32 tag, colours;
    Slots pointing_ahead, has_source;
    // For a slot that points back: the slots pointing ahead that a path leads to from it.
    Slots leads_to[SLOTS];

    static constexpr u32 WORDS = 3 + SLOTS / 2;

    // False if the row contradicts the edges so far, closes a directed cycle or adds a second
    // source.
    bool take(const Stop& stop, const Row& row) {
        Slots in_back = stop.slots_back(row.inward), in_ahead = stop.slots_ahead(row.inward);
        if ((pointing_ahead & stop.back) != in_back || (has_source && !row.inward)) return false;
        for (u32 edge = 0; edge < stop.slots.size(); edge++) {
            u32 shift = 2 * stop.slots[edge], colour = row.colours >> 2 * edge & 3;
            if (edge < stop.edges_back && (colours >> shift & 3) != colour) return false;
            colours = (colours & ~(3u << shift)) | (edge < stop.edges_back ? 0 : colour << shift);
        }
        Slots onward = 0;
        for (u32 out = stop.back & ~in_back; out; out &= out - 1) {
            onward |= leads_to[lowest(out)];
            leads_to[lowest(out)] = 0;
        }
        if (onward & in_back) return false;
        onward |= stop.ahead & ~in_ahead;
        for (int slot = 0; slot < SLOTS; slot++) {
            if (leads_to[slot] & in_back) leads_to[slot] = (leads_to[slot] & ~in_back) | onward;
            if (in_ahead >> slot & 1) leads_to[slot] = onward;
        }
        pointing_ahead = (pointing_ahead & ~stop.back) | (stop.ahead & ~in_ahead);
        has_source |= !row.inward;
        tag += row.tag;
        return true;
    }
};
static_assert(sizeof(Situation) == 4 * Situation::WORDS);

// The paths are the orientations, the letters are rows, and the ends are tags.
inline Automaton orientations(const Vec<Junction>& junctions) {
    Automaton found;
    Numbering here;
    u32 words[Situation::WORDS] = {};
    here.number({words, Situation::WORDS});
    Vec<u32> edges;
    for (const Junction& junction : junctions) {
        const Stop& stop = junction.stop;
        // Rows sorted by how they direct the edges back, which a situation has already settled.
        Vec<u64> by_direction;
        for (u32 row = 0; row < junction.rows.size(); row++)
            by_direction.push_back(u64(stop.slots_back(junction.rows[row].inward)) << 32 | row);
        std::sort(by_direction.begin(), by_direction.end());
        Numbering next;
        found.layers.emplace_back();
        for (u32 state = 0; state < here.size(); state++) {
            Situation before;
            std::memcpy(&before, here[state].begin(), sizeof before);
            u64 settled = before.pointing_ahead & stop.back;
            edges.clear();
            auto at = std::lower_bound(by_direction.begin(), by_direction.end(), settled << 32);
            for (; at != by_direction.end() && *at >> 32 == settled; ++at) {
                Situation after = before;
                current_budget->spend(2);
                if (!after.take(stop, junction.rows[u32(*at)])) continue;
                std::memcpy(words, &after, sizeof after);
                edges.insert(edges.end(), {u32(*at), next.number({words, Situation::WORDS})});
            }
            found.layers.back().add(edges);
        }
        here = std::move(next);
    }
    for (u32 state = 0; state < here.size(); state++) found.ends.push_back(here[state][0]);
    return found.minimal();
}

// The same paths spelt in the rows' letters, each word once. An end is a number in `tag_sets`.
inline Automaton spelt(const Automaton& paths, const Vec<Junction>& junctions,
                       Numbering& tag_sets) {
    Automaton found;
    Numbering here;
    Vec<u32> members{0}, edges;
    Vec<u64> steps;
    if (!paths.is_empty()) here.number(members);
    for (u32 layer = 0; layer < junctions.size(); layer++) {
        Numbering next;
        found.layers.emplace_back();
        for (u32 state = 0; state < here.size(); state++) {
            steps.clear();
            for (u32 member : here[state]) {
                Words all = paths.layers[layer][member];
                for (u32 at = 0; at < all.size(); at += 2)
                    steps.push_back(u64(junctions[layer].rows[all[at]].letter) << 32 | all[at + 1]);
            }
            current_budget->spend(steps.size());
            std::sort(steps.begin(), steps.end());
            steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
            edges.clear();
            for (std::size_t at = 0; at < steps.size();) {
                u32 letter = u32(steps[at] >> 32);
                members.clear();
                while (at < steps.size() && steps[at] >> 32 == letter)
                    members.push_back(u32(steps[at++]));
                edges.insert(edges.end(), {letter, next.number(members)});
            }
            found.layers.back().add(edges);
        }
        here = std::move(next);
    }
    for (u32 state = 0; state < here.size(); state++) {
        members.clear();
        for (u32 member : here[state]) members.push_back(paths.ends[member]);
        sort_distinct(members);
        found.ends.push_back(tag_sets.number(members));
    }
    return found.minimal();
}
