"""The formats of general graph tools: GraphML, GML and DOT."""
