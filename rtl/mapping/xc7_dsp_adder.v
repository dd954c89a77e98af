// rtl/common/dsp_adder.sv as one DSP48E1, for Yosys, which infers no DSP block from a sum.
// The block computes P <= A:B + C. Only P is registered, and the multiplier is unused.
module dsp_adder (
    input  wire        clk_i,
    input  wire        enable_i,
    input  wire [31:0] a_i,
    input  wire [31:0] b_i,
    output wire [31:0] sum_o
);
  wire [47:0] sum;

  DSP48E1 #(
      .USE_MULT("NONE"),
      .AREG(0), .ACASCREG(0), .BREG(0), .BCASCREG(0), .CREG(0), .DREG(0), .ADREG(0), .MREG(0),
      .ALUMODEREG(0), .CARRYINREG(0), .CARRYINSELREG(0), .INMODEREG(0), .OPMODEREG(0),
      .PREG(1)
  ) u_dsp (
      .CLK(clk_i),
      .CEP(enable_i),
      .A({16'b0, a_i[31:18]}),
      .B(a_i[17:0]),
      .C({16'b0, b_i}),
      .P(sum),
      // The three fields choose Z = C, Y = 0 and X = A:B, and ALUMODE 0 adds them.
      .OPMODE(7'b011_00_11),
      .ALUMODE(4'b0),
      .INMODE(5'b0), .CARRYINSEL(3'b0), .CARRYIN(1'b0), .D(25'b0),
      .ACIN(30'b0), .BCIN(18'b0), .PCIN(48'b0), .CARRYCASCIN(1'b0), .MULTSIGNIN(1'b0),
      .CEA1(1'b0), .CEA2(1'b0), .CEB1(1'b0), .CEB2(1'b0), .CEC(1'b0), .CED(1'b0), .CEAD(1'b0), .CEM(1'b0),
      .CEALUMODE(1'b0), .CECARRYIN(1'b0), .CECTRL(1'b0), .CEINMODE(1'b0),
      .RSTA(1'b0), .RSTB(1'b0), .RSTC(1'b0), .RSTD(1'b0), .RSTM(1'b0), .RSTP(1'b0),
      .RSTALLCARRYIN(1'b0), .RSTALUMODE(1'b0), .RSTCTRL(1'b0), .RSTINMODE(1'b0)
  );

  assign sum_o = sum[31:0];
endmodule
