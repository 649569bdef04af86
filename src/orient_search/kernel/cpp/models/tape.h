// Expected concordance factors under the network coalescent, as one list of steps for all quartets.
//
// A state is the four vertices at which the lineages now are. Its value is the chance of each of
// their three pairings. Follow the lowest lineage upward. At a hybrid it takes an arc by gamma. Two
// lineages on one edge stay apart with the chance x = exp(-length), and else settle the pairing.
// Three at one vertex make each pairing equally likely. So each step is p * A + (1 - p) * B, for a
// parameter p and earlier steps A and B. Equal states and equal steps are shared, and thousands of
// quartets come down to a few hundred last steps.
#pragma once
#include <array>

#include "network.h"

// Numbers 64-bit keys other than 0, and is emptied often.
class KeyTable {
public:
    void clear() { std::fill(keys.begin(), keys.end(), 0), count = 0; }

    // The number that a key has. If it has none, it gets `fresh`.
    u32 number(u64 key, u32 fresh) {
        std::size_t cell = cell_for(key);
        if (keys[cell]) return numbers[cell];
        keys[cell] = key, numbers[cell] = fresh;
        if (3 * ++count > keys.size()) grow();
        return fresh;
    }

private:
    Vec<u64> keys = Vec<u64>(256);
    Vec<u32> numbers = Vec<u32>(256);
    std::size_t count = 0;
    int shift = 56;

    std::size_t cell_for(u64 key) const {
        std::size_t cell = (key ^ key >> 29) * 0x9E3779B97F4A7C15 >> shift;
        while (keys[cell] != key && keys[cell]) cell = (cell + 1) & (keys.size() - 1);
        return cell;
    }

    void grow() {
        Vec<u64> old_keys = std::exchange(keys, Vec<u64>(2 * keys.size()));
        Vec<u32> old_numbers = std::exchange(numbers, Vec<u32>(keys.size()));
        --shift;
        for (std::size_t old = 0; old < old_keys.size(); ++old) {
            if (!old_keys[old]) continue;
            std::size_t cell = cell_for(old_keys[old]);
            keys[cell] = old_keys[old], numbers[cell] = old_numbers[old];
        }
    }
};

class Tape {
public:
    // Parameter `edge` is that edge's x, and parameter `edges + arc` is that arc's share.
    struct Step {
        u32 parameter, with, without;
    };
    // The first three steps are constants.
    static constexpr u32 NEVER = 0, ALWAYS = 1, THIRD = 2, CONSTANTS = 3;
    using Three = std::array<u32, 3>;

    Vec<Step> steps;

    // `fours` has the taxa of each set of four, as vertices.
    void record(const Rooted& network, const Borrowed<u32>& fours) {
        rooted = &network;
        find_meetings();
        state_numbers.clear(), step_numbers.clear();
        states.assign(1, {}), moves.clear(), entries.resize(fours.size() / 4);
        for (std::size_t four = 0; four < entries.size(); ++four) {
            const u32* taxa = &fours[4 * four];
            entries[four] = reach(place[taxa[0]], place[taxa[1]], place[taxa[2]], place[taxa[3]]);
        }
        for (u32 state = 1; state < states.size(); ++state) list_moves(state);

        // A move leads to a state whose lowest vertex is higher.
        by_lowest.fill(rooted->vertices(), [&](auto add) {
            for (u32 state = 1; state < states.size(); ++state) add(states[state].at[0], state);
        });
        steps.assign(CONSTANTS, {});
        states[0].chances = {THIRD, THIRD, THIRD};
        for (u32 lowest = 0; lowest < rooted->vertices(); ++lowest)
            for (u32 state : by_lowest[lowest]) add_steps(states[state]);
        current_budget->spend(entries.size() + states.size());
    }

    // The steps that give the chances of 12|34, 13|24 and 14|23 in a set of four.
    Three last_steps(std::size_t four) const { return chances(entries[four]); }

private:
    // Vertices go by their places in `rooted->order`, so the greatest is below none of the others.
    struct State {
        // In falling order.
        u16 at[4];
        u32 first_move;
        Three chances;
    };
    // A state, and where in it the pairings of the four lineages that led there are, 2 bits each.
    struct Entry {
        u32 state, pairings;
    };

    const Rooted* rooted = nullptr;
    Vec<u32> place;
    // meeting[a][b]: how far a lineage at a can rise before it is at a hybrid or above b.
    Vec<u16> meeting;
    Vec<u8> is_below;
    Vec<State> states;
    Vec<Entry> entries, moves;
    Groups by_lowest;
    KeyTable state_numbers, step_numbers;

    void find_meetings() {
        u32 count = rooted->vertices();
        place.resize(count), meeting.resize(count * count), is_below.assign(count * count, false);
        for (u32 a = 0; a < count; ++a) place[rooted->order[a]] = a;
        for (u32 a = count; a--;) {
            is_below[a * count + a] = true;
            for (u32 arc : rooted->arcs_into[rooted->order[a]]) {
                u8 *upper = &is_below[place[rooted->tail[arc]] * count],
                   *own = &is_below[a * count];
                for (u32 b = a; b < count; ++b) upper[b] |= own[b];
            }
        }
        for (u32 a = 0; a < count; ++a) {
            Words arcs = rooted->arcs_into[rooted->order[a]];
            u16* row = &meeting[a * count];
            if (arcs.size() != 1) {
                std::fill_n(row, count, a);
                continue;
            }
            const u16* upper = &meeting[place[rooted->tail[arcs[0]]] * count];
            const u8* below = &is_below[a * count];
            for (u32 b = 0; b < count; ++b) row[b] = below[b] ? a : upper[b];
        }
    }

    // Lets each lineage rise while nothing can happen to it, so that more states are equal.
    Entry reach(u32 a, u32 b, u32 c, u32 d) {
        auto risen = [&, count = rooted->vertices()](u32 from, u32 one, u32 two, u32 three) {
            const u16* row = &meeting[from * count];
            return u32(std::max(std::max(row[one], row[two]), row[three])) << 2;
        };
        // The low two bits say which lineage it is.
        u32 p = risen(a, b, c, d), q = risen(b, a, c, d) | 1, r = risen(c, a, b, d) | 2,
            s = risen(d, a, b, c) | 3;
        auto order = [](u32& high, u32& low) {
            u32 greater = high > low ? high : low;
            low ^= high ^ greater, high = greater;
        };
        order(p, q), order(r, s), order(p, r), order(q, s), order(q, r);
        // Lineages i and j are together in pairing number (i XOR j) - 1.
        u32 pairings = (1 << 2 * ((p ^ r) & 3) | 2 << 2 * ((p ^ s) & 3)) >> 2;
        p >>= 2, q >>= 2, r >>= 2, s >>= 2;
        if (p == r || q == s) return {0, 0};
        u32 fresh = u32(states.size());
        u32 state = state_numbers.number(u64(p << 16 | q) << 32 | r << 16 | s, fresh);
        if (state == fresh) states.push_back({{u16(p), u16(q), u16(r), u16(s)}, 0, {}});
        return {state, pairings};
    }

    // One for each arc that the lowest lineage can take, or each two arcs if it has company.
    void list_moves(u32 state) {
        states[state].first_move = u32(moves.size());
        const State from = states[state];
        Words arcs = rooted->arcs_into[rooted->order[from.at[0]]];
        for (u32 arc : arcs) {
            u32 parent = place[rooted->tail[arc]];
            if (from.at[0] != from.at[1])
                moves.push_back(reach(parent, from.at[1], from.at[2], from.at[3]));
            else
                for (u32 other : arcs)
                    moves.push_back(
                        reach(parent, place[rooted->tail[other]], from.at[2], from.at[3]));
        }
    }

    void add_steps(State& state) {
        Words arcs = rooted->arcs_into[rooted->order[state.at[0]]];
        const Entry* next = &moves[state.first_move];
        state.chances = over_arcs(arcs, [&](u32 first) {
            if (state.at[0] != state.at[1]) return chances(next[first]);
            return over_arcs(arcs, [&](u32 second) {
                Three apart = chances(next[first * arcs.size() + second]);
                return first == second ? mix(arcs[first], apart, {ALWAYS, NEVER, NEVER}) : apart;
            });
        });
    }

    // The mean by gamma of `outcome(position of the arc)`.
    template <class Outcome>
    Three over_arcs(Words arcs, Outcome outcome) {
        u32 position = u32(arcs.size()) - 1;
        Three mean = outcome(position);
        while (position--)
            mean = mix(u32(rooted->tail.size()) + arcs[position], outcome(position), mean);
        return mean;
    }

    Three chances(Entry entry) const {
        const Three& all = states[entry.state].chances;
        return {all[entry.pairings & 3], all[entry.pairings >> 2 & 3], all[entry.pairings >> 4]};
    }

    Three mix(u32 parameter, const Three& with, const Three& without) {
        Three result = with;
        for (int pairing = 0; pairing < 3; ++pairing) {
            if (with[pairing] == without[pairing]) continue;
            // The limits on taxa and quartets keep these within 14, 25 and 25 bits.
            u64 key = u64(parameter) << 50 | u64(with[pairing]) << 25 | without[pairing];
            u32 fresh = u32(steps.size());
            if (fresh >> 25) throw OverBudget{};
            result[pairing] = step_numbers.number(key, fresh);
            if (result[pairing] == fresh)
                steps.push_back({parameter, with[pairing], without[pairing]});
        }
        return result;
    }
};
