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
  function automatic int start_of(int block);
    return ToChecks ? RowStart[block] : ColumnStart[block];
  endfunction

  function automatic int source_of(int entry);
    return ToChecks ? RowEntryColumn[entry] : ColumnEntryRow[entry];
  endfunction

  function automatic int shift_of(int entry);
    return ToChecks ? RowEntryShift[entry] : Z - ColumnEntryShift[entry];
  endfunction

  always_comb begin
    for (int block = 0; block < Blocks; block++) begin
      for (int k = 0; k < Degree; k++) begin
        edges_o[block][k] = '0;
        if (start_of(block) + k < start_of(block + 1)) begin
          edges_o[block][k] = rotate(nodes_i[source_of(start_of(block)+k)], shift_of(start_of(block) + k));
        end
      end
    end
  end
endmodule
