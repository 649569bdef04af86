// A letter is one choice at a vertex: its arcs in, if it is a hybrid, and what hangs from it.
#pragma once
#include "sweep.h"

struct Letter {
    // A bit for each arc in if the vertex is a hybrid, and otherwise 0.
    u32 inward;
    // The h, f and o of what hangs there: one triple for all probes, or one for each.
    Vec<Vec<Number>> triples;
    // How many placements of what hangs there have this triple. 0 bars the letter.
    Number multiplicity;
    FIELDS(inward, triples, multiplicity)

    // The sweep's number for `inward`, which `find_passages` fills in.
    u32 passage;

    bool is_barred() const { return multiplicity.is_zero(); }
    u32 capped_multiplicity() const {
        return multiplicity.limbs.size() > 1 ? NONE : is_barred() ? 0 : multiplicity.limbs[0];
    }
    Words weight(u32 probe, Weight which) const {
        return triples[probe % triples.size()][which].limbs;
    }
    std::size_t most_limbs() const {
        std::size_t most = 0;
        for (const auto& triple : triples)
            for (const Number& number : triple) most = std::max(most, number.limbs.size());
        return most;
    }
    bool uses(Weight which) const {
        for (const auto& triple : triples)
            if (!triple[which].is_zero()) return true;
        return false;
    }
};

// The letters of each layer.
using Alphabet = Vec<Vec<Letter>>;

inline void find_passages(Alphabet& alphabet, Sweep& sweep) {
    for (u32 layer = 0; layer < sweep.length(); layer++)
        for (Letter& letter : alphabet[layer]) letter.passage = sweep.passage(layer, letter.inward);
}

constexpr Weight WEIGHTS[] = {H, F, O};
