// The graph's edges, in one direction: from the bits to the checks, or back. It is only wiring.
//
// edges_o[block][k] holds what reaches each node of a block along its k'th edge, and 0 for a node with fewer.
// For GDBF on a code without circulants, the host writes this module out, wire by wire.
module flip_wires
  import flip_code_pkg::*;
  import flip_pkg::*;
#(
    parameter  bit ToChecks = 1'b1,
    localparam int Sources  = ToChecks ? BlockColumns : BlockRows,
    localparam int Blocks   = ToChecks ? BlockRows : BlockColumns,
    localparam int Degree   = ToChecks ? MaxRowDegree : MaxColumnDegree
) (
    input  plane_t nodes_i[Sources],
    output plane_t edges_o[ Blocks][Degree]
);
  if (ToChecks) begin : g_to_checks
    always_comb begin
      for (int row = 0; row < BlockRows; row++) begin
        for (int k = 0; k < MaxRowDegree; k++) begin
          edges_o[row][k] = '0;
          if (RowStart[row] + k < RowStart[row+1]) begin
            edges_o[row][k] = rotate(nodes_i[RowEntryColumn[RowStart[row]+k]], RowEntryShift[RowStart[row]+k]);
          end
        end
      end
    end

  end else begin : g_to_bits
    always_comb begin
      for (int column = 0; column < BlockColumns; column++) begin
        for (int k = 0; k < MaxColumnDegree; k++) begin
          edges_o[column][k] = '0;
          if (ColumnStart[column] + k < ColumnStart[column+1]) begin
            edges_o[column][k] =
                rotate(nodes_i[ColumnEntryRow[ColumnStart[column]+k]], Z - ColumnEntryShift[ColumnStart[column]+k]);
          end
        end
      end
    end
  end
endmodule
