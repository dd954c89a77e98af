# DOCSIS 3.1, as tabulated in Xilinx/SDFEC-PYNQ (BSD-3-Clause licence, Xilinx).
10 5 16

1 11 10 12 7 9 -1 -1 -1 -1
2 1 14 15 14 14 12 -1 -1 -1
0 9 3 2 -1 -1 11 7 -1 -1
6 8 -1 10 3 -1 -1 10 4 -1
12 13 11 -1 0 -1 -1 -1 5 2
