// Branch and bound for the placements of a tangle that have the fewest conflicts.
//
// The words of the automaton are walked depth first. Known obstacles bound the conflicts of a
// prefix. A whole word is checked against every quartet, and each surprise teaches a new obstacle.
#pragma once
#include "automaton.h"
#include "quartets.h"

struct ConflictLetter {
    // Its arcs in, and the conflicts of what hangs there. NONE conflicts bar the letter.
    u32 inward, outside;
    FIELDS(inward, outside)
};

// The letters of each layer.
using ConflictLetters = Vec<Vec<ConflictLetter>>;

class FewestConflicts {
public:
    // No word that was left out has fewer conflicts. NONE if none was.
    u32 least_left_out = NONE;

    FewestConflicts(Quartets& quartets, const Automaton& all, u32 end,
                    const ConflictLetters& letters)
        : quartets(quartets),
          all(all),
          letters(letters),
          depth(u32(all.layers.size())),
          to_come(depth + 1),
          frames(depth + 1),
          is_conflict(quartets.size()),
          blocked(quartets.turns.length),
          states(depth + 1) {
        for (u32 each : all.ends) to_come[depth].push_back(each == end ? 0 : NONE);
        for (u32 layer = depth; layer--;) {
            for (u32 state = 0; state < all.layers[layer].size(); state++) {
                Words edges = all.layers[layer][state];
                u64 least = NONE;
                for (u32 at = 0; at < edges.size(); at += 2)
                    least = std::min(least, outside_after(layer, edges[at], edges[at + 1]));
                to_come[layer].push_back(u32(least));
            }
        }
    }

    // The words of at most `most` conflicts in all that fewer than `keep` words beat. Their ends
    // are the conflicts in the tangle. With a `keep` of 0, just the first word of at most `most`.
    Automaton run(u32 most, u32 keep) {
        limit = most;
        for (u32 quartet : quartets.never_shown) mark(quartet, 0);
        if (!all.is_empty() && to_come[0][0] != NONE) walk(keep);
        Automaton found;
        found.layers.resize(depth);
        for (u32 layer = 0; layer < depth; layer++)
            for (u32 state = 0; state < states[layer].size(); state++)
                found.layers[layer].add(states[layer][state]);
        for (u32 state = 0; state < states[depth].size(); state++) {
            Words counts = states[depth][state];
            found.ends.push_back(counts[0] + counts[1] <= limit ? counts[0] : NONE);
        }
        return found.minimal();
    }

private:
    // A prefix, one for each length.
    struct Frame {
        u32 state = 0, outside = 0, next_edge = 0;
        // The conflicts that its last letter made certain, and the edges on to words that are kept.
        Vec<u32> conflicts, kept;
    };

    Quartets& quartets;
    const Automaton& all;
    const ConflictLetters& letters;
    u32 depth, limit = 0, conflicts = 0;
    // For each layer and state, the fewest conflicts outside that a word can still add.
    Vec<Vec<u32>> to_come;
    Vec<Frame> frames;
    Vec<u8> is_conflict;
    Vec<u64> blocked;
    // The states of the words that are kept. After the last layer: conflicts inside and outside.
    Vec<Numbering> states;
    // A heap of the least totals so far.
    Vec<u32> totals;
    // The turns that the latest letter blocks.
    Vec<u32> pending;

    u64 outside_after(u32 layer, u32 letter, u32 target) const {
        return u64(letters[layer][letter].outside) + to_come[layer + 1][target];
    }

    bool is_within_limit(u64 outside) {
        u64 total = conflicts + outside;
        if (total > limit) least_left_out = u32(std::min<u64>(least_left_out, total));
        return total <= limit;
    }

    void mark(u32 quartet, u32 length) {
        is_conflict[quartet] = 1, conflicts++;
        frames[length].conflicts.push_back(quartet);
    }

    void walk(u32 keep) {
        bool is_over = false;
        for (u32 layer = 0;;) {
            Frame& frame = frames[layer];
            u32 state = NONE;
            bool is_alive =
                !is_over && is_within_limit(frame.outside + to_come[layer][frame.state]);
            if (is_alive && layer == depth && check_word(frame.outside)) {
                u32 counts[] = {conflicts, frame.outside};
                state = states[depth].number({counts, 2});
                if (keep) tighten(conflicts + frame.outside, keep);
                is_over = !keep;
            } else if (is_alive && layer < depth && step(layer)) {
                layer++;
                continue;
            } else if (!frame.kept.empty()) {
                state = states[layer].number(frame.kept);
            }
            if (!layer--) return;
            step_back(layer, state);
        }
    }

    // Takes the next edge from a prefix, if there is one.
    bool step(u32 layer) {
        Frame &frame = frames[layer], &longer = frames[layer + 1];
        Words edges = all.layers[layer][frame.state];
        current_budget->spend(1);
        while (frame.next_edge < edges.size()) {
            u32 letter = edges[frame.next_edge++], target = edges[frame.next_edge++];
            u64 outside = frame.outside + outside_after(layer, letter, target);
            if (outside >= NONE || !is_within_limit(outside)) continue;
            longer.state = target, longer.next_edge = 0;
            longer.outside = frame.outside + letters[layer][letter].outside;
            quartets.turns.each_blocked(layer, letters[layer][letter].inward, [&](u32 turn) {
                insert(blocked.data(), turn);
                pending.push_back(turn);
            });
            for (u32 turn : pending) meet_obstacles(turn, layer + 1, outside);
            pending.clear();
            return true;
        }
        return false;
    }

    void step_back(u32 layer, u32 kept_state) {
        Frame &frame = frames[layer], &longer = frames[layer + 1];
        u32 letter = all.layers[layer][frame.state][frame.next_edge - 2];
        if (kept_state != NONE) frame.kept.insert(frame.kept.end(), {letter, kept_state});
        quartets.turns.each_blocked(layer, letters[layer][letter].inward,
                                    [&](u32 turn) { remove(blocked.data(), turn); });
        for (u32 quartet : longer.conflicts) is_conflict[quartet] = 0;
        conflicts -= u32(longer.conflicts.size());
        longer.conflicts.clear(), longer.kept.clear();
    }

    void meet_obstacles(u32 turn, u32 length, u64 outside) {
        current_budget->spend(2);
        quartets.obstacles.each_within(turn, blocked.data(), [&](u32 quartet) {
            if (!is_conflict[quartet]) mark(quartet, length);
            return conflicts + outside <= limit;
        });
    }

    bool check_word(u32 outside) {
        current_budget->spend(quartets.size() / 16);
        for (u32 quartet = 0; quartet < quartets.size(); quartet++) {
            if (is_conflict[quartet] || quartets.is_shown(quartet, blocked.data())) continue;
            // NONE + 1 is 0, the length of the prefix that every word has.
            mark(quartet, quartets.learn_obstacle(quartet) + 1);
            if (!is_within_limit(outside)) return false;
        }
        return true;
    }

    void tighten(u32 total, u32 keep) {
        totals.push_back(total);
        std::push_heap(totals.begin(), totals.end());
        if (totals.size() > keep) std::pop_heap(totals.begin(), totals.end()), totals.pop_back();
        if (totals.size() == keep) limit = totals.front();
    }
};

// The quartets that one placement does not show, given the arcs into the hybrid at each layer.
inline Vec<u32> unshown(Quartets& quartets, Words inward) {
    Vec<u64> blocked(quartets.turns.length);
    for (u32 layer = 0; layer < inward.size(); layer++)
        quartets.turns.each_blocked(layer, inward[layer],
                                    [&](u32 t) { insert(blocked.data(), t); });
    Vec<u32> found;
    for (u32 quartet = 0; quartet < quartets.size(); quartet++)
        if (!quartets.is_shown(quartet, blocked.data())) found.push_back(quartet);
    return found;
}
