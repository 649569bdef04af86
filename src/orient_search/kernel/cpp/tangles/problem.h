// A set of placements to minimise p over, with the bounds worked out for it so far.
#pragma once
#include <memory>

#include "exact.h"
#include "search.h"

// No word has a count below mantissa * 2^exponent / slack.
struct LowerBound {
    double mantissa, slack;
    u32 exponent;
    FIELDS(mantissa, exponent, slack)
};

class Problem {
public:
    // Its words are those of `all` that stop at `end` and use no barred letter.
    Problem(Sweep& sweep, Automaton all, u32 end, Alphabet letters, u32 probes, u32 most_witnesses)
        : sweep(sweep),
          probes(probes),
          most_witnesses(most_witnesses),
          alphabet(std::move(letters)) {
        for (u32& each : all.ends) each = each == end ? 0 : NONE;
        words = all.minimal([&](u32 layer, u32 at) { return !alphabet[layer][at].is_barred(); });
    }

    CountedWords count_all() { return count_exactly(words, alphabet, sweep, probes); }

    CountedWords least(u32 keep, const Number& ceiling, Words prefix) {
        if (words.is_empty()) return count_all();
        Automaton left = with_bounds([&] { return searcher->search(keep, ceiling, prefix); });
        return count_exactly(left, alphabet, sweep, probes);
    }

    // One for each probe, or none if there is no word.
    Vec<LowerBound> lower_bounds() {
        if (words.is_empty()) return {};
        return with_bounds([&] { return searcher->lower_bounds(); });
    }

private:
    // Hides the type of float and the number of probes, which the hot loops take as templates.
    struct Searcher {
        virtual ~Searcher() = default;
        virtual Automaton search(u32 keep, const Number& ceiling, Words prefix) = 0;
        virtual Vec<LowerBound> lower_bounds() = 0;
    };

    template <class Real, int PROBES>
    struct SearcherOf : Searcher {
        Bounds<Real, PROBES> bounds;

        explicit SearcherOf(Problem& of)
            : bounds(of.words, of.alphabet, of.sweep, of.most_witnesses) {}

        Automaton search(u32 keep, const Number& ceiling, Words prefix) override {
            return Search<Real, PROBES>(bounds, keep, ceiling.limbs, prefix).run();
        }

        Vec<LowerBound> lower_bounds() override {
            Vec<LowerBound> found;
            for (Real each : bounds.of_all_words().at) {
                Wide bound = widened(each), slack = widened(bounds.slack());
                found.push_back({bound.mantissa, slack.mantissa, u32(256 * bound.scale)});
            }
            return found;
        }
    };

    Sweep& sweep;
    u32 probes, most_witnesses;
    Alphabet alphabet;
    Automaton words;
    // Kept from one search to the next, as searches of different prefixes need much the same
    // bounds.
    std::unique_ptr<Searcher> searcher;

    template <class Real>
    void start_searcher() {
        searcher.reset();
        if (probes == 1) searcher.reset(new SearcherOf<Real, 1>(*this));
        else searcher.reset(new SearcherOf<Real, 3>(*this));
    }

    // Does the work in doubles, and again in wider floats if those overflow.
    template <class Work>
    auto with_bounds(Work work) -> decltype(work()) {
        try {
            if (!searcher) start_searcher<double>();
            return work();
        } catch (const Overflow&) {
            start_searcher<Wide>();
            return work();
        }
    }
};
