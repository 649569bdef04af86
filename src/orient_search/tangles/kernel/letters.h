// A letter is one choice at a vertex: its arcs in, if it is a hybrid, and what hangs from it.
#pragma once
#include "sweep.h"

struct Letter {
    u32 passage;
    // How many placements of what hangs there it stands for, capped. 0 bars the letter.
    u32 multiplicity;
    // The limbs of h, f and o: one triple for all probes, or one for each.
    Vec<Words> numbers;

    Letter(Reader& reader, Sweep& sweep, u32 layer)
        : passage(sweep.passage(layer, reader.word())), multiplicity(reader.word()) {
        for (u32 count = reader.word(); count--;) numbers.push_back(reader.list());
    }

    Words weight(u32 probe, Weight which) const {
        return numbers[(3 * probe + which) % numbers.size()];
    }
    std::size_t longest() const {
        std::size_t limbs = 0;
        for (Words number : numbers) limbs = std::max(limbs, number.size());
        return limbs;
    }
    bool uses(Weight which) const {
        for (std::size_t at = which; at < numbers.size(); at += 3)
            if (numbers[at].size()) return true;
        return false;
    }
};

// The letters of each layer. They point into the call's arguments.
using Alphabet = Vec<Vec<Letter>>;

inline Alphabet read_alphabet(Reader& reader, Sweep& sweep) {
    Alphabet alphabet(sweep.length());
    for (u32 layer = 0; layer < sweep.length(); layer++)
        for (u32 count = reader.word(); count--;)
            alphabet[layer].emplace_back(reader, sweep, layer);
    return alphabet;
}

constexpr Weight WEIGHTS[] = {H, F, O};
