"""The distributions of eigenvalues and of test statistics, in balls. Each folder is a layer."""
