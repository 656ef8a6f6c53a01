#pragma once

// Marks a function that both the CPU loops and the CUDA kernels call.
#ifdef __CUDACC__
#define OVERTONE_HOST_DEVICE __host__ __device__
#else
#define OVERTONE_HOST_DEVICE
#endif
