// One vertex of the sweep's order. Each edge of the cut has a slot, which is reused once it ends.
#pragma once
#include "../tables.h"
#include "../wire.h"

// The widest cut. limits.py has the same number, and a set of slots must fit in `Slots`.
constexpr int SLOTS = 14;

using Slots = u16;

inline int count_of(u32 bits) { return __builtin_popcount(bits); }
inline int lowest(u32 bits) { return __builtin_ctz(bits); }

struct StopEdges {
    // The slots of a vertex's edges: the `edges_back` from earlier vertices, then those going
    // ahead.
    Vec<u32> slots;
    u32 edges_back;
    FIELDS(slots, edges_back)
};

struct Stop : StopEdges {
    Slots back, ahead;

    explicit Stop(const StopEdges& edges)
        : StopEdges(edges), back(slots_back(NONE)), ahead(slots_ahead(NONE)) {}

    // `edges` has a bit for each of the vertex's edges.
    Slots slots_back(u32 edges) const { return slots_of(edges & ((1u << edges_back) - 1)); }
    Slots slots_ahead(u32 edges) const { return slots_of(edges >> edges_back << edges_back); }

private:
    Slots slots_of(u32 edges) const {
        Slots found = 0;
        for (u32 edge = 0; edge < slots.size(); edge++) found |= (edges >> edge & 1) << slots[edge];
        return found;
    }
};
