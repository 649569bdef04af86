// Gammas as free parameters. Each arc into a hybrid but the last has a share, from 0 to 1, of what
// the arcs before it have left. Shares are indexed by arc.
#pragma once
#include "network.h"

// Calls `visit(arc)` for each arc that has a share.
template <class Visit>
void each_share(const Rooted& rooted, Visit visit) {
    for (u32 vertex : rooted.order) {
        Words arcs = rooted.arcs_into[vertex];
        for (u32 place = 0; place + 1 < arcs.size(); ++place) visit(arcs[place]);
    }
}

inline void shares_from_gammas(const Rooted& rooted, const Vec<double>& gammas, double* shares) {
    for (u32 vertex : rooted.order) {
        Words arcs = rooted.arcs_into[vertex];
        double left = 1;
        for (u32 place = 0; place + 1 < arcs.size(); ++place) {
            double gamma = gammas[arcs[place]];
            shares[arcs[place]] = gamma < left ? gamma / left : 1;
            left -= gamma;
        }
    }
}

// Leaves the gammas of other edges as they are.
inline void gammas_from_shares(const Rooted& rooted, const double* shares, Vec<double>& gammas) {
    for (u32 vertex : rooted.order) {
        Words arcs = rooted.arcs_into[vertex];
        if (arcs.size() < 2) continue;
        double left = 1;
        for (u32 place = 0; place + 1 < arcs.size(); ++place)
            left -= gammas[arcs[place]] = left * shares[arcs[place]];
        gammas[arcs[arcs.size() - 1]] = left;
    }
}
