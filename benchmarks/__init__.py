import os

# Before NumPy loads: the product runs on one thread, and so do R and JAGS.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
