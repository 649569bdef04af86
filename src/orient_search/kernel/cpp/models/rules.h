// Which networks a search over edges may visit, and a key by which it knows those it has seen.
#pragma once
#include "network.h"

struct Rules {
    u32 taxa, most_level, is_tree_child, is_stack_free;
    // One child of the root has just the `outgroup` below it, and the other just the rest.
    Vec<u32> outgroup, admixed, unadmixed;
    FIELDS(taxa, most_level, is_tree_child, is_stack_free, outgroup, admixed, unadmixed)

    // A tree cannot have the `admixed` taxa admixed, so those are counted and not demanded.
    u32 unmet(const Rooted& rooted) const {
        auto is_unmet = [&](u32 taxon) { return !rooted.is_admixed[taxon]; };
        return u32(std::count_if(admixed.begin(), admixed.end(), is_unmet));
    }

    bool allow(const Rooted& rooted) const {
        for (u32 taxon : unadmixed)
            if (rooted.is_admixed[taxon]) return false;
        Vec<u8> hybrid_children(rooted.vertices()), is_on_cycle;
        for (u32 vertex : rooted.order) {
            Words arcs = rooted.arcs_into[vertex];
            if (arcs.size() < 2) continue;
            if (rooted.tail[arcs[0]] == rooted.tail[arcs[1]]) return false;
            for (u32 arc : arcs) {
                u32 parent = rooted.tail[arc];
                if (rooted.arcs_into[parent].size() > 1 && (is_tree_child || is_stack_free))
                    return false;
                if (hybrid_children[parent]++ && is_tree_child) return false;
            }
        }
        return (most_level == NONE || rooted.level(is_on_cycle) <= most_level) &&
               (outgroup.empty() || splits_off_outgroup(rooted));
    }

private:
    bool splits_off_outgroup(const Rooted& rooted) const {
        constexpr u8 INGROUP = 1, OUTGROUP = 2;
        Vec<u8> below(rooted.vertices());
        std::fill_n(below.begin(), taxa, INGROUP);
        for (u32 taxon : outgroup) below[taxon] = OUTGROUP;
        for (u32 place = rooted.vertices(); --place;) {
            u32 vertex = rooted.order[place];
            if (below[vertex] == (INGROUP | OUTGROUP)) return false;
            for (u32 arc : rooted.arcs_into[vertex]) below[rooted.tail[arc]] |= below[vertex];
        }
        return true;
    }
};

// Equal for networks that differ only in their root and in the numbers of their inner vertices.
inline u64 key_of(const Rooted& rooted) {
    // Below a hybrid, a vertex is known by its children. Above all hybrids an edge may point either
    // way, so it is known by the sum of what lies on one side, or on the other if that is less.
    Vec<u64> below(rooted.vertices());
    for (u32 place = rooted.vertices(); --place;) {
        u32 vertex = rooted.order[place];
        if (rooted.edges_at[vertex].size() == 1) below[vertex] = mixed(vertex + 1);
        if (rooted.is_admixed[vertex] && rooted.edges_at[vertex].size() != 2)
            below[vertex] = mixed(below[vertex] + rooted.arcs_into[vertex].size());
        for (u32 arc : rooted.arcs_into[vertex]) below[rooted.tail[arc]] += below[vertex];
    }
    // An edge counts once for each end, so that a root in its middle makes no difference.
    u64 key = 0, all = below[rooted.order[0]];
    for (u32 edge = 0; edge < rooted.head.size(); ++edge) {
        u64 side = below[rooted.head[edge]];
        for (u32 end : {rooted.tail[edge], rooted.head[edge]})
            if (rooted.edges_at[end].size() != 2) key += mixed(std::min(side, all - side));
    }
    return key;
}
