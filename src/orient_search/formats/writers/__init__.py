"""Files for the programs that fit a network: qpGraph, ADMIXTOOLS 2 and PhyloNet."""
