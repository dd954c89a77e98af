# Stands in for Vivado: it runs a project's Tcl, notes each command in commands.log, and gives back only what
# the script reads. It shows that the script's own logic is sound, and nothing about Vivado's commands.
if {"-version" in $argv} { puts "vivado v2024.1 (64-bit)"; exit }

proc setting {name default} { expr {[info exists ::env($name)] ? $::env($name) : $default} }
# Vivado has commands of these names, which a script must not take for its own.
rename proc define
define proc {name arguments body} {
    if {$name in {step run stop restart}} { error "Vivado has a command $name" }
    uplevel 1 [list define $name $arguments $body]
}
set tcl_platform(platform) [setting FAKE_PLATFORM unix]

proc put {name content} {
    file mkdir [file dirname $name]
    set channel [open $name a]
    puts $channel $content
    close $channel
}

foreach name {
    create_project update_compile_order set_property current_fileset current_project launch_runs wait_on_run
    get_runs open_run close_design close_project get_timing_paths get_clocks get_parts get_board_parts
    create_bd_design create_bd_cell apply_bd_automation connect_bd_intf_net connect_bd_net get_bd_intf_pins
    get_bd_pins assign_bd_address validate_bd_design save_bd_design get_files
} { proc $name args {put commands.log [info level 0]; return object} }

proc get_ipdefs {quiet pattern} { return [string map {* 9.9} $pattern] }
proc generate_target args { put work/p.gen/sources_1/bd/bd/hw_handoff/bd.hwh handoff }
proc make_wrapper args { put work/bd_wrapper.v wrapper; return work/bd_wrapper.v }
proc write_bitstream {force name} { put $name bits }
proc report_timing_summary {flag name} { put $name "All user specified timing constraints are met." }
proc report_utilization args {
    return "| Slice LUTs*     | 1 | 0 | 0 | 53200 | [setting FAKE_PERCENT 40.00] |
| Slice Registers | [setting FAKE_REGISTERS 0] | 0 | 0 | 106400 | 1.00 |
| Block RAM Tile  | [setting FAKE_TILES 0] | 0 | 0 | 140 | 1.00 |"
}

proc add_files args {
    foreach name [lindex $args end] {
        if {![file isfile $name]} { error "there is no file $name" }
        put commands.log "add_files $name"
    }
}

proc get_property {name object} {
    set mhz $::settings(clock_mhz)
    dict get [list PROGRESS 100% SLACK [setting FAKE_SLACK 4.0] ENDPOINT_CLOCK clock \
        PERIOD [expr {1000.0 / $mhz}] CONFIG.FREQ_HZ [expr {$mhz * 1e6}]] $name
}

if {[catch {source [lindex $argv end]} message]} { puts $message; exit 1 }
