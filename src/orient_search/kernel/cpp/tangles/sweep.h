// The sweep: a deterministic automaton that reads a partition of the taxa vertex by vertex, and
// accepts it if it is convex. Transitions are found on demand, and are shared by all placements.
#pragma once
#include "cut.h"

// The three numbers of the triple that hangs from a vertex.
enum Weight { H, F, O };

// Marks a target that is reached by opening a block, which earns an x in the spectrum.
constexpr u32 OPENS = 1u << 31;

class Sweep {
public:
    // How many transitions have been found. It bounds the roundings in any one sum.
    u64 transitions = 0;

    // A vertex is loaded if what hangs from it may have an o.
    Sweep(const Vec<StopEdges>& stops, const Vec<u32>& is_loaded) {
        for (u32 i = 0; i < stops.size(); i++) stages.push_back({Stop(stops[i]), is_loaded[i] > 0});
        for (u32 i = length() - 1; i--;)
            stages[i].loaded_later = stages[i + 1].loaded_later + stages[i + 1].is_loaded;
        cuts.resize(length() + 1);
        found = {cuts[0].witness_number({})};
        cuts[0].state_number(found);
    }

    u32 length() const { return u32(stages.size()); }
    Cut& cut(u32 layer) { return cuts[layer]; }

    // Transitions depend on a placement only through a *passage*: which edges of the vertex are
    // arcs into a hybrid. This numbers the passage for the edges `inward`, which are 0 for no
    // hybrid.
    u32 passage(u32 layer, u32 inward) {
        Vec<Passage>& passages = stages[layer].passages;
        for (u32 number = 0; number < passages.size(); number++)
            if (passages[number].inward == inward) return number;
        passages.emplace_back();
        passages.back().inward = inward;
        return u32(passages.size()) - 1;
    }

    // The states that follow `state` when the piece at this vertex is counted by `weight`.
    Words targets(u32 layer, u32 passage, Weight weight, u32 state) {
        Passage& through = stages[layer].passages[passage];
        Vec<u32>& known = through.known[weight];
        if (state >= known.size()) known.resize(cuts[layer].state_count(), UNKNOWN);
        if (known[state] == UNKNOWN) known[state] = find_targets(layer, through, weight, state);
        if (weight != O) return {&known[state], known[state] != NONE};
        return {through.lists.data() + known[state] + 1, through.lists[known[state]]};
    }

    // Visits each act that this weight allows, when `open` blocks are open.
    template <class Visit>
    void for_acts(u32 layer, Weight weight, u32 open, Visit visit) const {
        // Each open block must yet gain a member, at a vertex of its own.
        auto consider = [&](Act act) {
            if (act.open_after(open) <= stages[layer].loaded_later) visit(act);
        };
        if (weight != O) return consider({weight == H ? Act::STAYS_APART : Act::NEEDS_VERTEX});
        for (u8 block = 1; block <= open; block++)
            for (bool closes : {false, true}) consider({Act::JOINS, block, closes});
        if (open < SLOTS) consider({Act::JOINS, u8(open + 1), false});
    }

    // The witnesses that follow one.
    Words moves(u32 layer, u32 passage, u32 witness, Act act) {
        return moves_of(layer, stages[layer].passages[passage], witness, act);
    }

private:
    static constexpr u32 UNKNOWN = NONE - 1;

    struct Passage {
        u32 inward;
        // By state: for H and F its one target, and for O where its list starts.
        Vec<u32> known[3];
        Vec<u32> lists;
        // By act and witness: where the list of the witnesses that follow it starts.
        Vec<Vec<u32>> moves;
        Vec<u32> move_lists;
    };

    struct Stage {
        Stop stop;
        bool is_loaded = false;
        u32 loaded_later = 0;
        Vec<Passage> passages = {};
    };

    Vec<Stage> stages;
    Vec<Cut> cuts;
    Vec<u32> found, moved;

    u32 find_targets(u32 layer, Passage& through, Weight weight, u32 state) {
        u32 list[2 * SLOTS + 2] = {0}, open = cuts[layer].open_in_state(state);
        for_acts(layer, weight, open, [&](Act act) {
            transitions++;
            current_budget->spend(4);
            found.clear();
            for (u32 witness : cuts[layer].state(state))
                for (u32 next : moves_of(layer, through, witness, act)) found.push_back(next);
            u32 target = cuts[layer + 1].state_number(found);
            if (target != NONE) list[++list[0]] = target | (act.block > open ? OPENS : 0);
        });
        if (weight != O) return list[0] ? list[1] : NONE;
        through.lists.insert(through.lists.end(), list, list + list[0] + 1);
        return u32(through.lists.size()) - list[0] - 1;
    }

    Words moves_of(u32 layer, Passage& through, u32 witness, Act act) {
        if (act.number() >= through.moves.size()) through.moves.resize(act.number() + 1);
        Vec<u32>& moves = through.moves[act.number()];
        if (witness >= moves.size()) moves.resize(cuts[layer].witness_count(), UNKNOWN);
        if (moves[witness] == UNKNOWN) moves[witness] = find_moves(layer, through, witness, act);
        const u32* list = through.move_lists.data() + moves[witness];
        return {list + 1, list[0]};
    }

    u32 find_moves(u32 layer, Passage& through, u32 witness, Act act) {
        const Stop& stop = stages[layer].stop;
        auto keep = [&](const Witness& next) {
            moved.push_back(cuts[layer + 1].witness_number(next));
        };
        moved.clear();
        // A hybrid picks one of its arcs in, and the others are unusable.
        u32 arcs = through.inward;
        do {
            u32 usable = ~through.inward | (arcs & -arcs);
            Slots back = stop.slots_back(usable), ahead = stop.slots_ahead(usable);
            advance(cuts[layer].witness(witness), stop, back, ahead, act, keep);
        } while (arcs &= arcs - 1);
        current_budget->spend(8 + 8 * moved.size());
        sort_distinct(moved);
        Vec<u32>& lists = through.move_lists;
        lists.push_back(u32(moved.size()));
        lists.insert(lists.end(), moved.begin(), moved.end());
        return u32(lists.size() - moved.size()) - 1;
    }
};
