// What board_clock uses of the ECP5's PLL. Yosys's SystemVerilog front end does not see its cell library's
// parameters, so they are declared here.
(* blackbox *)
module EHXPLLL #(
    parameter FEEDBK_PATH  = "CLKOP",
    parameter CLKI_DIV     = 1,
    parameter CLKFB_DIV    = 1,
    parameter CLKOP_ENABLE = "ENABLED",
    parameter CLKOP_DIV    = 8,
    parameter CLKOP_CPHASE = 0,
    parameter CLKOS_ENABLE = "DISABLED",
    parameter CLKOS_DIV    = 8,
    parameter CLKOS_CPHASE = 0
) (
    input  logic CLKI,
    CLKFB,
    RST,
    STDBY,
    PLLWAKESYNC,
    ENCLKOP,
    input  logic PHASESEL0,
    PHASESEL1,
    PHASEDIR,
    PHASESTEP,
    PHASELOADREG,
    output logic CLKOP,
    CLKOS,
    LOCK
);
endmodule
