# DOCSIS 3.1, as tabulated in Xilinx/SDFEC-PYNQ (BSD-3-Clause licence, Xilinx).
10 4 48

16 1 28 9 40 38 16 -1 -1 -1
28 42 36 11 39 9 8 38 -1 -1
5 2 18 16 25 47 -1 2 19 -1
18 18 40 18 0 34 -1 -1 7 32
