"""Choose the model that suits the data, and refuse what it cannot use."""

from collections.abc import Sequence

import numpy as np

from orient_search.advice import Hint, advise, spelt
from orient_search.blocks.decomposition import Skeleton
from orient_search.deadline import Deadline
from orient_search.errors import UnreadableError, UsageError
from orient_search.evidence.data import FEWEST_LOCI, Data
from orient_search.evidence.observations import Distances, Observations
from orient_search.evidence.support.concordance import ConcordanceTable
from orient_search.evidence.support.sites import Sites
from orient_search.evidence.support.trees import Forest, GeneTrees
from orient_search.models import quartets
from orient_search.models.coalescent import Coalescent
from orient_search.models.drift import Drift
from orient_search.models.model import Model, ModelName
from orient_search.phrases import counted


class Models:
    """Makes models of one data set. Networks on the same taxa share what was read."""

    def __init__(self, data: Data, *, snaq: bool = False) -> None:
        self.data, self._snaq = data, snaq
        self._taxa: Sequence[str] = ()
        self._observations: Observations | None = None
        self._whole: Model | None = None

    @property
    def name(self) -> ModelName:
        return "drift" if isinstance(self.data, Sites) else "coalescent"

    def taxa(self, deadline: Deadline) -> list[str]:
        """All that the data name, in order."""
        data = self.data
        assert isinstance(data, Sites | GeneTrees | ConcordanceTable)
        names = data.names
        if names is None:
            assert isinstance(data, Sites)
            names = list({n for part in data.source.stretches(None, deadline) for n in part.names})
        return sorted({name[-1] for name in names})

    def model(
        self, taxa: Sequence[str], skeletons: Sequence[Skeleton], scattered: int, deadline: Deadline
    ) -> Model:
        """With many taxa, the coalescent takes the sets of four that reach across the `skeletons`,
        and `scattered` more at random. `taxa` are in name order.
        """
        observations = self._observed(taxa, deadline)
        if isinstance(observations.values, Distances):
            self._whole = self._whole or Drift(taxa, observations)
        elif len(taxa) <= quartets.MOST_TAXA_FOR_ALL:
            self._whole = self._whole or Coalescent(
                taxa, observations, None, deadline, snaq=self._snaq
            )
        if self._whole:
            return self._whole
        parts = [
            quartets.random_fours(len(taxa), scattered),
            *map(quartets.fours_across, skeletons),
        ]
        model = Coalescent(taxa, observations, np.vstack(parts), deadline, snaq=self._snaq)
        model.notes.append(
            f"with more than {quartets.MOST_TAXA_FOR_ALL} taxa, the score and the residuals are of "
            f"a fixed subset of {len(model.fours):,} sets of four"
        )
        return model

    def unsampled(self, taxa: Sequence[str], deadline: Deadline) -> list[str]:
        """Those of some taxa that have no data."""
        values = self._observed(taxa, deadline).values
        if isinstance(values, Distances):
            sampled = np.flatnonzero(values.sites.any((0, 1)))
        else:
            sampled = np.unique(values.leaves if isinstance(values, Forest) else values.taxa)
        return [taxon for number, taxon in enumerate(taxa) if number not in sampled]

    def _observed(self, taxa: Sequence[str], deadline: Deadline) -> Observations:
        if self._observations is None or taxa != self._taxa:
            self._observations = self._usable(self.data.observations(taxa, deadline))
            self._taxa, self._whole = taxa, None
        return self._observations

    def _usable(self, observations: Observations) -> Observations:
        if self._snaq and self.name == "drift":
            raise UsageError(
                f"{spelt('--snaq')} is for gene trees or concordance factors, and these are sites"
            )
        loci = observations.amount.loci
        if loci is not None and loci < FEWEST_LOCI:
            what = "gene tree" if self.name == "coalescent" else "run"
            raise UnreadableError(
                f"the data are {counted(loci, what)}{' of sites' * (self.name == 'drift')}, and a "
                f"model needs at least {FEWEST_LOCI} independent loci to say how sure it is"
                + advise(Hint("lower", "--block-size"), "join long alignments into one")
                * (self.name == "drift")
            )
        return observations
