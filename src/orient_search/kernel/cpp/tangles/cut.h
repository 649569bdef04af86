// Numbers the witnesses and the states that have been met at one cut. A state is a set of
// witnesses. Before a state gets its number it is reduced, so that equivalent states get the same
// one.
#pragma once
#include <cstring>
#include <numeric>

#include "futures.h"
#include "witness.h"

class Cut {
public:
    u32 witness_count() const { return u32(witnesses.size()); }
    u32 state_count() const { return states.size(); }
    const Witness& witness(u32 number) const { return witnesses[number]; }
    Words state(u32 number) const { return states[number]; }
    u32 open_in_witness(u32 number) const { return outlines[number].open_blocks; }
    u32 open_in_state(u32 number) const { return open_in_witness(states[number][0]); }

    // Empty unless merging.h has filled it in, for every witness that can be met here.
    Futures futures;

    u32 witness_number(const Witness& witness) {
        u32 key[SLOTS + 1];
        for (int i = 0; i < witness.count; i++) key[i] = witness.owner[i] << 16 | witness.reach[i];
        u32 number = witness_numbers.number({key, witness.count});
        if (number == witnesses.size()) {
            witnesses.push_back(witness);
            outlines.push_back(outline_of(witness));
        }
        return number;
    }

    // The state made of the witnesses `found`, or NONE if there are none. It overwrites `found`.
    u32 state_number(Vec<u32>& found) {
        if (found.empty()) return NONE;
        if (!futures.rows.empty()) return number_by_future(found);
        if (found.size() > 1) drop_beaten(found);
        return states.number(found);
    }

    // The same witness with each open block b called `rank[b]`.
    u32 renumbered(u32 number, const u8* rank) {
        Witness turned = witnesses[number];
        for (int i = 0; i < turned.count; i++)
            if (turned.owner[i] < FIRST_CLOSED) turned.owner[i] = rank[turned.owner[i]];
        return witness_number(turned);
    }

    // A state with at most `most` of this one's witnesses. It can be finished in no more ways, so a
    // lower bound for it holds for the whole state.
    u32 thinned(u32 state, u32 most) {
        if (most == NONE) return state;
        bool is_known = most == thinned_to && state < thin.size() && thin[state] != NONE;
        return is_known ? thin[state] : thin_out(state, most);
    }

private:
    u32 thin_out(u32 state, u32 most) {
        if (most != thinned_to) thin.clear();
        thinned_to = most;
        if (state >= thin.size()) thin.resize(state_count(), NONE);
        if (states[state].size() <= most) return thin[state] = state;
        // A state lists its strongest witnesses first.
        Vec<u32> kept(states[state].begin(), states[state].begin() + most);
        return thin[state] = state_number(kept);
    }

    static constexpr u32 MOST_BLOCKS_TO_PERMUTE = 4;

    // What is needed of a witness most often.
    struct Outline {
        // Rises from a witness to any other that beats it.
        u32 strength = 0;
        u32 open_blocks = 0;
    };

    Numbering witness_numbers, states;
    Vec<Witness> witnesses;
    Vec<Outline> outlines;
    Vec<u64> by_strength;
    Vec<u32> thin;
    Numbering future_numbers;
    Vec<u32> state_with, key;
    Vec<u64> marks;
    u32 thinned_to = 0;

    static Outline outline_of(const Witness& witness) {
        Outline outline;
        u32 slots = 0, to_join = 0, wires = 0;
        for (int i = 0; i < witness.count; i++) {
            u8 owner = witness.owner[i];
            (owner == WIRE ? wires : to_join)++;
            slots += count_of(witness.reach[i]) * (Witness::is_closed(owner) ? 1 : 16);
            if (owner < FIRST_CLOSED)
                outline.open_blocks = std::max<u32>(outline.open_blocks, owner);
        }
        outline.strength = (SLOTS - to_join) << 16 | slots << 4 | wires;
        return outline;
    }

    // Removes each witness that another dominates, and sorts the rest with the strongest first.
    void drop_beaten(Vec<u32>& found) {
        by_strength.clear();
        for (u32 number : found)
            by_strength.push_back(u64(~outlines[number].strength) << 32 | number);
        std::sort(by_strength.begin(), by_strength.end());
        found.clear();
        u32 previous = NONE;
        for (u64 entry : by_strength) {
            u32 weak = u32(entry);
            if (weak == previous) continue;
            previous = weak;
            auto beats = [&](u32 strong) { return witnesses[strong].beats(witnesses[weak]); };
            if (std::none_of(found.begin(), found.end(), beats)) found.push_back(weak);
        }
        current_budget->spend(by_strength.size() * (1 + found.size() / 16));
    }

    // States that meet the same columns (see futures.h) get one number.
    u32 number_by_future(Vec<u32>& found) {
        u32 open = open_in_witness(found[0]);
        const BitSets& rows = futures.rows[open];
        current_budget->spend(found.size() * (1 + rows.length / 16) / 2);
        u32 future = future_numbers.number(future_of(found, open));
        if (future < state_with.size()) return state_with[future];
        keep_what_adds(found, rows);
        u32 state = found.empty() ? NONE : state_but_for_numbering(found, open);
        if (state == NONE && !found.empty()) state = states.number(found);
        state_with.push_back(state);
        return state;
    }

    Words future_of(const Vec<u32>& found, u32 open) {
        const BitSets& rows = futures.rows[open];
        marks.assign(rows.length, 0);
        for (u32 number : found) rows.add_to(marks.data(), futures.place[number]);
        key.assign(1 + 2 * rows.length, open);
        if (rows.length) std::memcpy(&key[1], marks.data(), 8 * rows.length);
        return key;
    }

    // Greedy set cover: keeps a few witnesses that meet the same columns, the most useful first.
    void keep_what_adds(Vec<u32>& found, const BitSets& rows) {
        sort_distinct(found);
        marks.assign(rows.length, 0);
        by_strength.clear();
        for (u32 number : found) by_strength.push_back(u64(NONE) << 32 | number);
        found.clear();
        while (!by_strength.empty()) {
            // What a witness adds only falls, so the best is one that still leads when recounted.
            u32 number = u32(by_strength.back());
            by_strength.pop_back();
            u64 entry = u64(rows.count_beyond(futures.place[number], marks.data())) << 32 | number;
            if (!(entry >> 32)) continue;
            if (by_strength.empty() || by_strength.back() < entry) {
                found.push_back(number);
                rows.add_to(marks.data(), futures.place[number]);
            } else {
                by_strength.insert(std::lower_bound(by_strength.begin(), by_strength.end(), entry),
                                   entry);
            }
        }
    }

    // A known state that differs only in how its open blocks are numbered, or NONE.
    u32 state_but_for_numbering(const Vec<u32>& found, u32 open) {
        u8 rank[SLOTS + 1];
        std::iota(rank, rank + open + 1, 0);
        Vec<u32> turned(found.size());
        while (open <= MOST_BLOCKS_TO_PERMUTE && std::next_permutation(rank + 1, rank + open + 1)) {
            for (std::size_t i = 0; i < found.size(); i++) turned[i] = renumbered(found[i], rank);
            u32 future = future_numbers.find(future_of(turned, open));
            if (future < state_with.size()) return state_with[future];
        }
        return NONE;
    }
};
