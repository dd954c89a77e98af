// Arithmetic on constants that SystemVerilog lacks.
package arithmetic_pkg;
  function automatic int greatest_common_divisor(int a, int b);
    while (b != 0) {a, b} = {b, a % b};
    return a;
  endfunction
endpackage
