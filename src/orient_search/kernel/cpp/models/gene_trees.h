// Count how gene trees pair each set of four taxa, by runs of loci.
#pragma once
#include "network.h"

// See evidence/support/trees.py. Here it is enough that each clade comes after its parent.
struct Forest {
    Borrowed<u32> leaves, start, stop, to_parent;
    FIELDS(leaves, start, stop, to_parent)
};

class GeneTree {
public:
    // Reads the tree whose root is clade `root`, and returns the root of the next.
    std::size_t read(const Forest& forest, std::size_t root, u32 taxa) {
        // before[leaf]: how many of the leaves to its left are samples of a taxon.
        u32 first = forest.start[root], count = forest.stop[root] - first;
        before.assign(count + 1, 0);
        for (u32 leaf = 0; leaf < count; ++leaf)
            before[leaf + 1] = before[leaf] + (forest.leaves[first + leaf] < taxa);
        samples.fill(taxa, [&](auto add) {
            for (u32 leaf = 0; leaf < count; ++leaf)
                if (before[leaf] < before[leaf + 1]) add(forest.leaves[first + leaf], before[leaf]);
        });
        size = before[count];

        // The least clade around two leaves is the least around any two neighbours between them.
        Vec<u16> depth{0}, between(size + 1);
        std::size_t clade = root + 1;
        for (; clade < forest.start.size() && forest.to_parent[clade]; ++clade) {
            depth.push_back(depth[clade - root - forest.to_parent[clade]] + 1);
            u32 low = before[forest.start[clade] - first],
                high = before[forest.stop[clade] - first];
            if (low < high) std::fill(&between[low], &between[high - 1], depth.back());
        }
        shared.resize(size * size);
        for (std::size_t a = 0; a < size; ++a) {
            u16 least = 0xFFFF;
            for (std::size_t b = a + 1; b < size; ++b)
                shared[a * size + b] = shared[b * size + a] = least =
                    std::min(least, between[b - 1]);
        }
        current_budget->spend(size * size / 8);
        return clade;
    }

    // Adds the share of the samples' quadruples that show each pairing. If there are more than
    // `most`, that many are drawn by `seed`.
    void vote(const u32* taxa, u32 most, u64 seed, float* counts) const {
        Words a = samples[taxa[0]], b = samples[taxa[1]], c = samples[taxa[2]],
              d = samples[taxa[3]];
        u64 quadruples = u64(a.size()) * b.size() * c.size() * d.size();
        if (quadruples == 1) {
            add(a[0], b[0], c[0], d[0], counts);
            return;
        }
        float votes[3] = {}, voters = 0;
        if (quadruples <= most) {
            for (u32 p : a)
                for (u32 q : b)
                    for (u32 r : c)
                        for (u32 s : d) voters += add(p, q, r, s, votes);
        } else {
            for (u32 draw = 0; draw < most; ++draw) {
                u64 random = mixed(mixed(seed) + draw);
                auto pick = [&](Words from, int part) {
                    return from[(random >> 16 * part & 0xFFFF) * from.size() >> 16];
                };
                voters += add(pick(a, 0), pick(b, 1), pick(c, 2), pick(d, 3), votes);
            }
        }
        for (int pairing = 0; pairing < 3 && voters; ++pairing)
            counts[pairing] += votes[pairing] / voters;
    }

private:
    std::size_t size = 0;
    Vec<u32> before;
    Groups samples;
    // shared[a][b]: how many clades hold both samples.
    Vec<u16> shared;

    // The pairing shown is the one whose pairs share the most clades. False if a sample is
    // repeated.
    bool add(u32 a, u32 b, u32 c, u32 d, float* votes) const {
        if (a == b || b == c || c == d) return false;
        const u16 *from_a = &shared[a * size], *from_b = &shared[b * size];
        u32 one = from_a[b] + shared[c * size + d], two = from_a[c] + from_b[d],
            three = from_a[d] + from_b[c];
        votes[0] += float(one > two), votes[1] += float(two > one), votes[2] += float(three > one);
        return true;
    }
};
