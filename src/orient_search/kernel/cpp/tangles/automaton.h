// A set of placements, as a deterministic automaton with one layer for each vertex of a tangle. A
// word picks one letter in each layer. It starts at state 0 of the first layer.
#pragma once
#include "../tables.h"
#include "../wire.h"

struct Automaton {
    // For each layer and state, its edges as (letter, target) pairs laid end to end.
    struct Layer {
        Vec<u32> starts{0}, edges;
        FIELDS(starts, edges)

        u32 size() const { return u32(starts.size()) - 1; }
        Words operator[](u32 state) const {
            return {edges.data() + starts[state], starts[state + 1] - starts[state]};
        }
        void add(Words state) {
            edges.insert(edges.end(), state.begin(), state.end());
            starts.push_back(u32(edges.size()));
        }
    };

    Vec<Layer> layers;
    // For each state after the last layer: the number of its end, or NONE to reject the word.
    Vec<u32> ends;
    FIELDS(layers, ends)

    bool is_empty() const { return !layers[0].size(); }

    // The smallest automaton with the same words and ends, using only the letters that
    // `keeps(layer, letter)` allows.
    template <class Keeps>
    Automaton minimal(Keeps keeps) const {
        Vec<Vec<bool>> is_reached = reached(keeps);
        Automaton least;
        least.layers.resize(layers.size());
        Numbering distinct_ends;
        Vec<u32> later(ends.size(), NONE), edges;
        for (u32 state = 0; state < ends.size(); state++) {
            if (ends[state] == NONE || !is_reached.back()[state]) continue;
            later[state] = distinct_ends.number({&ends[state], 1});
            if (later[state] == least.ends.size()) least.ends.push_back(ends[state]);
        }
        for (u32 layer = u32(layers.size()); layer--;) {
            Numbering futures;
            Vec<u32> here(layers[layer].size(), NONE);
            for (u32 state = 0; state < here.size(); state++) {
                if (!is_reached[layer][state]) continue;
                Words all = layers[layer][state];
                edges.clear();
                for (u32 at = 0; at < all.size(); at += 2)
                    if (keeps(layer, all[at]) && later[all[at + 1]] != NONE)
                        edges.insert(edges.end(), {all[at], later[all[at + 1]]});
                if (edges.empty()) continue;
                here[state] = futures.number(edges);
                if (here[state] == least.layers[layer].size()) least.layers[layer].add(edges);
            }
            later.swap(here);
        }
        return least;
    }

    Automaton minimal() const {
        return minimal([](u32, u32) { return true; });
    }

private:
    template <class Keeps>
    Vec<Vec<bool>> reached(Keeps keeps) const {
        Vec<Vec<bool>> found(layers.size() + 1);
        found[0].assign(layers[0].size(), true);
        for (u32 layer = 0; layer < layers.size(); layer++) {
            found[layer + 1].resize(layer + 1 < layers.size() ? layers[layer + 1].size()
                                                              : ends.size());
            for (u32 state = 0; state < layers[layer].size(); state++) {
                Words edges = layers[layer][state];
                for (u32 at = 0; found[layer][state] && at < edges.size(); at += 2)
                    if (keeps(layer, edges[at])) found[layer + 1][edges[at + 1]] = true;
            }
        }
        return found;
    }
};
