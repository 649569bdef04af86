"""From a file to its text: compression, encodings and line ends."""
