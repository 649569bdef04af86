// A network as the models take it, and the walk that directs its edges away from a root.
#pragma once
#include <utility>

#include "../tables.h"
#include "../wire.h"

// See models/network.py. An edge whose gamma is negative is no hybrid arc, and may point either
// way.
struct Network {
    u32 root = NONE;
    Vec<u32> tails, heads;
    Vec<double> lengths, gammas;
    double error = 0;
    FIELDS(root, tails, heads, lengths, gammas, error)

    u32 edges() const { return u32(tails.size()); }
    bool is_hybrid_arc(u32 edge) const { return gammas[edge] >= 0; }
};

// Numbers in groups, all in one array.
class Groups {
public:
    // `list(add)` must call `add(group, number)` for each, and in the same order each time.
    template <class List>
    void fill(u32 groups, List list) {
        starts.assign(groups + 2, 0);
        list([&](u32 group, u32) { ++starts[group + 2]; });
        for (u32 group = 2; group < groups + 2; ++group) starts[group] += starts[group - 1];
        numbers.resize(starts.back());
        list([&](u32 group, u32 number) { numbers[starts[group + 1]++] = number; });
    }

    Words operator[](u32 group) const {
        return {numbers.data() + starts[group], starts[group + 1] - starts[group]};
    }

private:
    Vec<u32> starts, numbers;
};

class Rooted {
public:
    // The vertices, each after its parents.
    Vec<u32> order;
    // The ends of each edge, now that it points away from the root.
    Vec<u32> tail, head;
    Groups edges_at, arcs_into;
    // Whether a vertex is a hybrid or lies below one.
    Vec<u8> is_admixed;

    u32 vertices() const { return u32(is_admixed.size()); }

    // False if no rooted acyclic network has these hybrid arcs. `first` leads its hybrid's arcs.
    bool direct(const Network& network, u32 first = NONE) {
        tail = network.tails, head = network.heads;
        u32 count = 1 + std::max(*std::max_element(tail.begin(), tail.end()),
                                 *std::max_element(head.begin(), head.end()));
        edges_at.fill(count, [&](auto add) {
            for (u32 edge = 0; edge < network.edges(); ++edge)
                add(tail[edge], edge), add(head[edge], edge);
        });
        u32 root = choose_root(network, count);
        if (root == NONE || !walk(network, root)) return false;
        arcs_into.fill(count, [&](auto add) {
            if (first != NONE) add(head[first], first);
            for (u32 edge = 0; edge < network.edges(); ++edge)
                if (edge != first) add(head[edge], edge);
        });
        return true;
    }

    // How many hybrid arcs could go from the most tangled block. Marks the edges on cycles.
    u32 level(Vec<u8>& is_on_cycle) const {
        // Each further arc of a hybrid closes a cycle in the tree of first arcs. Cycles that share
        // an edge are in one block.
        Vec<u32> depth(vertices()), cycle_of(tail.size(), NONE), joined, size;
        for (u32 vertex : order)
            if (vertex != order[0]) depth[vertex] = depth[tail[arcs_into[vertex][0]]] + 1;
        u32 most = 0;
        for (u32 arc = 0; arc < tail.size(); ++arc) {
            if (arcs_into[head[arc]][0] == arc) continue;
            u32 cycle = cycle_of[arc] = u32(joined.size());
            joined.push_back(cycle), size.push_back(1);
            for (u32 one = tail[arc], other = head[arc]; one != other;) {
                if (depth[one] < depth[other]) std::swap(one, other);
                u32 edge = arcs_into[one][0], met = std::exchange(cycle_of[edge], cycle);
                one = tail[edge];
                if (met == NONE) continue;
                while (joined[met] != met) met = joined[met];
                if (met != cycle) joined[met] = cycle, size[cycle] += size[met];
            }
            most = std::max(most, size[cycle]);
        }
        is_on_cycle.resize(tail.size());
        for (u32 edge = 0; edge < tail.size(); ++edge) is_on_cycle[edge] = cycle_of[edge] != NONE;
        return most;
    }

private:
    // How many hybrid arcs into a vertex have yet to be walked.
    Vec<u32> waiting;
    Vec<u8> is_walked;

    u32 choose_root(const Network& network, u32 count) {
        waiting.assign(count, 0), is_admixed.assign(count, false), order.clear();
        auto reach = [&](u32 vertex) {
            if (!std::exchange(is_admixed[vertex], true)) order.push_back(vertex);
        };
        for (u32 edge = 0; edge < network.edges(); ++edge)
            if (network.is_hybrid_arc(edge)) ++waiting[head[edge]], reach(head[edge]);
        for (u32 next = 0; next < order.size(); ++next)
            for (u32 edge : edges_at[order[next]])
                if (!network.is_hybrid_arc(edge)) reach(tail[edge]), reach(head[edge]);
        if (network.root != NONE) return is_admixed[network.root] ? NONE : network.root;
        for (u32 vertex = 0; vertex < count; ++vertex)
            if (!is_admixed[vertex] && edges_at[vertex].size() > 1) return vertex;
        return NONE;
    }

    bool walk(const Network& network, u32 root) {
        is_walked.assign(network.edges(), false), order.assign(1, root);
        for (u32 next = 0; next < order.size(); ++next) {
            u32 vertex = order[next];
            for (u32 edge : edges_at[vertex]) {
                if (std::exchange(is_walked[edge], true)) continue;
                if (network.is_hybrid_arc(edge)) {
                    if (!--waiting[head[edge]]) order.push_back(head[edge]);
                    continue;
                }
                if (tail[edge] != vertex) std::swap(tail[edge], head[edge]);
                if (waiting[head[edge]]) return false;
                order.push_back(head[edge]);
            }
        }
        // Edges that close a cycle without a hybrid reach some vertex twice.
        waiting.assign(vertices(), 0);
        for (u32 vertex : order)
            if (waiting[vertex]++) return false;
        return order.size() == vertices();
    }
};
