// Builds the automaton of placements in two steps: an automaton of all admissible orientations,
// which follows the directions of the cut edges, and then its projection onto the letters.
#pragma once
#include <cstring>

#include "automaton.h"
#include "stop.h"

// One admissible way to direct the edges of a vertex. ../orientations.py explains the fields.
struct Row {
    u32 inward, letter, taxa, top;
    Vec<u32> colours;
    FIELDS(inward, colours, letter, taxa, top)
};

// A vertex and all its rows.
struct Junction {
    StopEdges stop;
    Vec<Row> rows;
    FIELDS(stop, rows)
};

// The sums of `taxa` and of `top` over the rows of an orientation.
struct Outcome {
    u32 taxa, top;
    FIELDS(taxa, top)
};

struct PlacementWords {
    Automaton automaton;
    // For each end, the outcomes of the orientations that give a word with that end.
    Vec<Vec<Outcome>> outcomes;
    FIELDS(automaton, outcomes)
};

// All that the rest of an orientation needs to know of its part so far.
struct Situation {
    Outcome outcome;
    // Two bits for each slot.
    u32 colours;
    Slots pointing_ahead, has_source;
    // For a slot that points back: the slots pointing ahead that a path leads to from it.
    Slots leads_to[SLOTS];

    static constexpr u32 WORDS = 4 + SLOTS / 2;

    // False if the row contradicts the edges so far, closes a directed cycle or adds a second
    // source.
    bool take(const Stop& stop, const Row& row) {
        Slots in_back = stop.slots_back(row.inward), in_ahead = stop.slots_ahead(row.inward);
        if ((pointing_ahead & stop.back) != in_back || (has_source && !row.inward)) return false;
        for (u32 edge = 0; edge < stop.slots.size(); edge++) {
            u32 shift = 2 * stop.slots[edge], colour = row.colours[edge];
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
        outcome.taxa += row.taxa, outcome.top += row.top;
        return true;
    }
};
static_assert(sizeof(Situation) == 4 * Situation::WORDS);

// A word for each orientation, whose letters are rows. An end is a position in `outcomes`.
inline Automaton orientations(const Vec<Junction>& junctions, Vec<Outcome>& outcomes) {
    Automaton found;
    Numbering here;
    u32 words[Situation::WORDS] = {};
    here.number({words, Situation::WORDS});
    Vec<u32> edges;
    for (const Junction& junction : junctions) {
        Stop stop(junction.stop);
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
    // No edge is cut at the end, so the situations there differ only in their outcomes.
    for (u32 state = 0; state < here.size(); state++) {
        Situation last;
        std::memcpy(&last, here[state].begin(), sizeof last);
        found.ends.push_back(state);
        outcomes.push_back(last.outcome);
    }
    return found.minimal();
}

// The orientations with each row replaced by its letter, made deterministic by the subset
// construction. Each placement is then one word, however many orientations it has.
inline PlacementWords placement_words(const Vec<Junction>& junctions) {
    Vec<Outcome> outcomes;
    Automaton paths = orientations(junctions, outcomes);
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
    Vec<Vec<Outcome>> by_end(here.size());
    for (u32 state = 0; state < here.size(); state++) {
        for (u32 member : here[state]) by_end[state].push_back(outcomes[paths.ends[member]]);
        found.ends.push_back(state);
    }
    return {found.minimal(), std::move(by_end)};
}
