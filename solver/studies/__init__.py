"""Many pumps: questions that take more than one to answer."""
