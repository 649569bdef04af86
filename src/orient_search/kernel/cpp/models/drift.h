// The drift model's score of one network, with its gradient. See models/drift.py.
//
// Let w(e) say, for each taxon, how much likelier its lineage is to pass edge e than the base's is.
// Then f3 of the taxa i and j is the sum over edges of length * w_i * w_j. For given gammas the
// best lengths are a least squares, so the only parameters are the shares of the hybrid arcs.
#pragma once
#include "nonnegative.h"
#include "shares.h"

class Drift {
public:
    struct Data {
        // The taxa that have data, from the base on. Statistics follow the rows of the lower
        // triangle over the others.
        Vec<u32> taxa;
        // The inverse covariance is scale * (I - B B'), where B is `basis`[statistic][column].
        Borrowed<double> observed, basis;
        double scale;
        FIELDS(taxa, observed, basis, scale)
    };

    explicit Drift(const Data& data)
        : data(data),
          others(data.taxa.size() - 1),
          statistics(data.observed.size()),
          rank(data.basis.size() / statistics) {
        weighed_observed.assign(data.observed.first, data.observed.first + statistics);
        weigh(weighed_observed);
    }

    void load(const Network& network, const Rooted& directed, Parameters& box) {
        rooted = &directed, gammas.assign(network.edges(), 1);
        columns.clear(), lengths.is_positive.clear(), shared_arcs.clear();
        for (u32 edge = 0; edge < network.edges(); ++edge) {
            // The edge below a hybrid with one child takes all the drift of the arcs into it.
            u32 head = rooted->head[edge], parents = u32(rooted->arcs_into[head].size());
            if (parents > 1 && rooted->edges_at[head].size() == parents + 1) continue;
            columns.push_back(edge), lengths.is_positive.push_back(network.lengths[edge] > 0);
        }
        std::size_t count = columns.size();
        passing.assign(count * others, NAN), projected.resize(count * rank);
        lengths.matrix.resize(count * count), lengths.target.resize(count);

        each_share(*rooted, [&](u32 arc) { shared_arcs.push_back(arc); });
        shares.assign(network.edges(), 0);
        shares_from_gammas(*rooted, network.gammas, shares.data());
        box.values.clear();
        for (u32 arc : shared_arcs) box.values.push_back(shares[arc]);
        box.low.assign(shared_arcs.size(), 0), box.high.assign(shared_arcs.size(), 1);
    }

    u32 share_of(u32 arc) const {
        return u32(std::find(shared_arcs.begin(), shared_arcs.end(), arc) - shared_arcs.begin());
    }

    // Lengths are solved for, and need no start.
    void scatter_length(u32, double, Vec<double>&) const {}

    void store(const Vec<double>& point, const Rooted&, Network& network) {
        if (point != at) value(point);
        std::fill(network.lengths.begin(), network.lengths.end(), 0);
        for (std::size_t column = 0; column < columns.size(); ++column)
            network.lengths[columns[column]] = lengths.solution[column];
        gammas_from_shares(*rooted, shares.data(), network.gammas);
    }

    double value(const Vec<double>& point) {
        at = point;
        for (std::size_t share = 0; share < point.size(); ++share)
            shares[shared_arcs[share]] = point[share];
        find_passing(fresh);
        update_equations();
        lengths.solve();
        predict(passing, expected);
        residual.resize(statistics);
        for (std::size_t i = 0; i < statistics; ++i) residual[i] = data.observed[i] - expected[i];
        scratch = residual;
        weigh(residual);
        current_budget->spend(columns.size() * columns.size() * (rank + columns.size()) / 32);
        return data.scale * dot(scratch.data(), residual.data(), statistics);
    }

    // The lengths are at their best, so to first order they may be held.
    void slope(Vec<double>& gradient) {
        changes.resize(shared_arcs.size());
        for (std::size_t share = 0; share < shared_arcs.size(); ++share) {
            // f3 is quadratic in each share, so a central difference of any width is exact.
            double& moved = shares[shared_arcs[share]];
            moved = at[share] + 0.5, find_passing(fresh), predict(fresh, changes[share]);
            moved = at[share] - 0.5, find_passing(fresh), predict(fresh, scratch);
            moved = at[share];
            add_multiple(changes[share].data(), -1, scratch.data(), statistics);
            gradient[share] =
                -2 * data.scale * dot(changes[share].data(), residual.data(), statistics);
        }
    }

    // Gauss and Newton's diagonal, less what the lengths would make up for.
    void curvature(Vec<double>& diagonal) {
        for (std::size_t share = 0; share < shared_arcs.size(); ++share) {
            weigh(scratch = changes[share]);
            double whole = dot(changes[share].data(), scratch.data(), statistics);
            Vec<double> overlap(columns.size());
            for (std::size_t column = 0; column < columns.size(); ++column)
                each_term(&passing[column * others], [&](std::size_t i, double term) {
                    overlap[column] += term * scratch[i];
                });
            lengths.divide(scratch = overlap);
            double left = whole - dot(overlap.data(), scratch.data(), overlap.size());
            diagonal[share] = 2 * data.scale * std::max(left, 1e-6 * whole);
        }
    }

    void expect(const Borrowed<double>& out) const {
        std::copy(expected.begin(), expected.end(), out.first);
    }

    Vec<u32> counted_edges() const { return Vec<u32>(gammas.size(), true); }

private:
    const Data& data;
    const std::size_t others, statistics, rank;
    const Rooted* rooted = nullptr;
    // The edges that have a length to solve for, and the arcs that have a share.
    Vec<u32> columns, shared_arcs, nonzero;
    Vec<double> at, shares, gammas, reach;
    // w for each column, and its f3 times B.
    Vec<double> passing, projected;
    // `residual` and `weighed_observed` are multiplied by I - B B'.
    Vec<double> weighed_observed, expected, residual, fresh, scratch, along_basis;
    Vec<Vec<double>> changes;
    Vec<u8> has_changed;
    NonNegative lengths;

    void weigh(Vec<double>& vector) {
        along_basis.assign(rank, 0);
        for (std::size_t i = 0; i < statistics; ++i)
            add_multiple(along_basis.data(), vector[i], &data.basis[i * rank], rank);
        for (std::size_t i = 0; i < statistics; ++i)
            vector[i] -= dot(&data.basis[i * rank], along_basis.data(), rank);
    }

    void find_passing(Vec<double>& out) {
        std::size_t taxa = others + 1;
        gammas_from_shares(*rooted, shares.data(), gammas);
        reach.assign(rooted->vertices() * taxa, 0), out.resize(columns.size() * others);
        for (std::size_t i = 0; i < taxa; ++i) reach[data.taxa[i] * taxa + i] = 1;
        for (u32 place = rooted->vertices(); --place;)
            for (u32 arc : rooted->arcs_into[rooted->order[place]])
                add_multiple(&reach[rooted->tail[arc] * taxa], gammas[arc],
                             &reach[rooted->head[arc] * taxa], taxa);
        for (std::size_t column = 0; column < columns.size(); ++column) {
            const double* below = &reach[rooted->head[columns[column]] * taxa];
            for (std::size_t i = 0; i < others; ++i)
                out[column * others + i] = gammas[columns[column]] * (below[i + 1] - below[0]);
        }
    }

    // Calls `visit(statistic, w_i * w_j)` where that is not 0, which for most edges is seldom.
    template <class Visit>
    void each_term(const double* w, Visit visit) {
        nonzero.clear();
        for (u32 i = 0; i < others; ++i) {
            if (std::abs(w[i]) < 1e-14) continue;
            nonzero.push_back(i);
            for (u32 j : nonzero) visit(i * (i + 1) / 2 + j, w[i] * w[j]);
        }
    }

    void predict(const Vec<double>& w, Vec<double>& out) {
        out.assign(statistics, 0);
        for (std::size_t column = 0; column < columns.size(); ++column)
            if (double length = lengths.solution[column])
                each_term(&w[column * others],
                          [&](std::size_t i, double term) { out[i] += length * term; });
    }

    // Edges off the cycles keep their w, and so their part of the equations.
    void update_equations() {
        std::size_t count = columns.size();
        has_changed.resize(count);
        for (std::size_t one = 0; one < count; ++one) {
            double *w = &passing[one * others], *own = &projected[one * rank];
            auto is_same = [](double a, double b) { return std::abs(a - b) < 1e-14; };
            has_changed[one] = !std::equal(w, w + others, &fresh[one * others], is_same);
            if (has_changed[one]) {
                std::copy_n(&fresh[one * others], others, w), std::fill_n(own, rank, 0);
                lengths.target[one] = 0;
                each_term(w, [&](std::size_t i, double term) {
                    add_multiple(own, term, &data.basis[i * rank], rank);
                    lengths.target[one] += term * weighed_observed[i];
                });
            }
            for (std::size_t other = 0; other <= one; ++other) {
                if (!has_changed[one] && !has_changed[other]) continue;
                double sum = 0, squares = 0;
                for (std::size_t i = 0; i < others; ++i) {
                    double product = w[i] * passing[other * others + i];
                    sum += product, squares += product * product;
                }
                lengths.matrix[one * count + other] = lengths.matrix[other * count + one] =
                    (sum * sum + squares) / 2 - dot(own, &projected[other * rank], rank);
            }
        }
    }
};
