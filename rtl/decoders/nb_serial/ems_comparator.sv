// Whether a is less than b. Keeping the verdicts on the lower bits makes it three LUTs, and not a carry chain.
module ems_comparator
  import ems_pkg::*;
(
    input  sum_t a_i,
    input  sum_t b_i,
    output logic less_o
);
  (* keep *) logic by_three_bits, by_five_bits;

  assign by_three_bits = a_i[2:0] < b_i[2:0];
  assign by_five_bits = {a_i[4:3], 1'b0} < {b_i[4:3], by_three_bits};
  assign less_o = {a_i[6:5], 1'b0} < {b_i[6:5], by_five_bits};
endmodule
