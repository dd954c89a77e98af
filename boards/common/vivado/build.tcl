# Builds the rig with Vivado alone: vivado -mode batch -source build.tcl
#
# Only if timing is met does it leave rig.bit and rig.json here, and rig.hwh for a PYNQ board.

cd [file dirname [file normalize [info script]]]
source -encoding utf-8 settings.tcl

proc fail {cause} { return -code error "ERROR: ldpc-rig: $cause" }

proc announce {text} { puts "ldpc-rig: $text" }

# Vivado adds up to about 150 characters, and Windows allows 260.
proc require_short_path {} {
    if {$::tcl_platform(platform) eq "windows" && [string length [pwd]] > 100} {
        fail "the path [pwd] is too long for Vivado on Windows; move this folder to one such as C:/rig"
    }
}

# Vivado rounds periods to a picosecond.
proc require_clock {mhz} {
    if {$mhz < 0.999 * $::settings(clock_mhz)} {
        fail "Vivado takes the clock for [format %.3f $mhz] MHz, not $::settings(clock_mhz); choose another\
            --clock, or correct the board's source_mhz and constraints"
    }
}

proc finish_run {run} {
    launch_runs $run -jobs 4
    catch { wait_on_run -timeout 720 $run }
    if {[get_property PROGRESS [get_runs $run]] ne "100%"} {
        fail "$run did not finish; see work/p.runs/$run/runme.log"
    }
    open_run $run
}

proc require_fit {} {
    set resources {(?:Slice|CLB) (?:LUTs|Registers)|Block RAM Tile|DSPs}
    foreach line [split [report_utilization -return_string] \n] {
        if {[regexp "^\\| ($resources).*\\| +(\[0-9.\]+) +\\|\\s*$" $line -> name percent] && $percent > 100} {
            fail "the design does not fit: it needs $percent% of the $name; see utilization.rpt, and choose\
                fewer --lanes, a smaller code or decoder, or a larger board"
        }
    }
}

# `build` writes estimate.tcl if Yosys has counted the design. A PYNQ board's DMA and buses, which that count
# leaves out, are within the slack. A large gap means that Vivado has mapped a memory in another way.
proc compare_with_estimate {} {
    if {![file exists estimate.tcl]} return
    source -encoding utf-8 estimate.tcl
    set report [report_utilization -return_string]
    foreach {name row scale slack} {
        registers  {(?:Slice|CLB) Registers} 1 8000
        block_rams {Block RAM Tile}          2 16
    } {
        if {![regexp -line "^\\| $row\\*? *\\| *(\[0-9.\]+) *\\|" $report -> used]} continue
        set used [expr {round($used * $scale)}]
        if {$used > 1.5 * $estimate($name) + $slack || $used < 0.5 * $estimate($name) - $slack} {
            puts "WARNING: ldpc-rig: Vivado takes $used [string map {_rams { RAMs of 18 kbit}} $name], where Yosys\
                counted $estimate($name); look for Synth 8-5856 or 8-4767 in work/p.runs/synth_1/runme.log,\
                and please report it with utilization.rpt"
        }
    }
}

# Returns the highest clock that the routed design would meet, in MHz.
proc require_timing {} {
    report_timing_summary -file timing.rpt
    set path [lindex [get_timing_paths -setup -max_paths 1 -nworst 1] 0]
    set slack [expr {$path eq "" ? "" : [get_property SLACK $path]}]
    if {![string is double -strict $slack] || $slack == Inf} {
        fail "no path is timed; give the board's oscillator a create_clock in its constraints"
    }
    set period [get_property PERIOD [get_clocks [get_property ENDPOINT_CLOCK $path]]]
    require_clock [expr {1000.0 / $period}]
    set reached [format %.2f [expr {1000.0 / ($period - $slack)}]]
    if {$slack < 0} {
        fail "the routed design reaches $reached MHz and misses $::settings(clock_mhz), so there is no\
            bitstream; see timing.rpt, and try --clock [expr {int(0.95 * $reached)}]"
    }
    if {![string match "*All user specified timing constraints are met*" [read_file timing.rpt]]} {
        fail "a hold time or a pulse width is missed, so there is no bitstream; see timing.rpt"
    }
    return $reached
}

proc read_file {name} {
    set channel [open $name]
    set content [read $channel]
    close $channel
    return $content
}

proc write_file {name content} {
    set channel [open $name w]
    puts $channel $content
    close $channel
}

# Vivado 2020.2 moved it from .srcs to .gen.
proc gather_handoff {} {
    set found [glob -nocomplain {work/p.{gen,srcs}/sources_1/bd/bd/hw_handoff/bd.hwh}]
    if {![llength $found]} { fail "Vivado wrote no bd.hwh under work, and pynq needs it" }
    file copy -force [lindex $found 0] rig.hwh
}

require_short_path
if {![llength [get_parts -quiet $settings(part)]]} {
    fail "this Vivado does not know the part $settings(part); add its family with Vivado's installer"
}
create_project -force -part $settings(part) p work
add_files -norecurse $settings(sources)
foreach {name library type} $settings(vhdl) {
    set_property FILE_TYPE $type [get_files $name]
    set_property LIBRARY $library [get_files $name]
}
if {[llength $settings(constraints)]} { add_files -fileset constrs_1 -norecurse $settings(constraints) }
update_compile_order -fileset sources_1
if {$settings(link) eq "pynq"} {
    announce "making the block design"
    source -encoding utf-8 block_design.tcl
}
set_property TOP $settings(top) [current_fileset]
update_compile_order -fileset sources_1

announce "synthesising"
finish_run synth_1
report_utilization -file utilization.rpt
compare_with_estimate
require_fit
close_design

announce "placing and routing"
finish_run impl_1
report_utilization -file utilization.rpt
set reached [require_timing]

announce "writing the bitstream"
write_bitstream -force work/rig.bit
if {$settings(link) eq "pynq"} gather_handoff
write_file timing.json "{\"fmax_mhz\": $reached}"
file copy -force record.json rig.json
file copy -force work/rig.bit rig.bit
close_project
announce "rig.bit meets $settings(clock_mhz) MHz, and reaches $reached"
