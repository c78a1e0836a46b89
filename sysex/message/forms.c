// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of messages with a name. form.h says how to read it. */
#include "core/midi/midi.h"
#include "sysex/instrument/maker.h"
#include "sysex/message/form.h"
#include "sysex/message/names.h"
#include "sysex/message/series.h"

#define HEAD(bytes)		.head_length = sizeof(bytes) - 1, .head = bytes
#define SHORT(of_kind, byte)	.kind = of_kind, .status = byte
#define MODE(bytes)		SHORT(KIND_MODE, MIDI_CONTROLLER), HEAD(bytes)
#define SYSEX(id, bytes)	SHORT(KIND_SYSEX, MIDI_SYSEX), .maker = id, HEAD(bytes)
#define NON_REAL_TIME(bytes)	SYSEX(MAKER_NON_REAL_TIME, bytes)
#define REAL_TIME(bytes)	SYSEX(MAKER_REAL_TIME, bytes)
#define SHOW_CONTROL		REAL_TIME("\x02"), .about = "show control"
#define MACHINE(bytes)		REAL_TIME(bytes), .about = "machine control"
#define SERIES(name)		SHORT(KIND_CONTROLLER, MIDI_CONTROLLER), .expand = series_##name
#define FIELDS(...)		.fields = { __VA_ARGS__ }

#define FIELD(of_type, name, ...)	{ .label = name, .type = &field_##of_type, __VA_ARGS__ }
#define NUMBER(name, bytes, ...)	FIELD(number, name, .size = bytes, __VA_ARGS__)
#define BARE				.flags = FIELD_BARE
#define CHOICE(name, list)	NUMBER(name, 1, .flags = FIELD_BARE | FIELD_ONLY_NAMES, .names = list)
#define NAMES(...)		((const struct value_name []){ __VA_ARGS__, { 0, NULL } })
#define TEXT(name, ...)		FIELD(text, name, __VA_ARGS__)
#define DATA(name, ...)		FIELD(data, name, __VA_ARGS__)
#define TIME(bytes)		FIELD(time, "time", .size = bytes, BARE)
#define COUNT(group, ...)	FIELD(count, "count", .size = group, __VA_ARGS__)
#define CHECKSUM		FIELD(checksum, "checksum")

#define NOTE		FIELD(note, "note", BARE)
#define CHANNEL		NUMBER("channel", 1, .zero = -1, .highest = 15)
#define CENTS		.zero = 8192, .step = 100.0 / 8192, .unit = "cents"
#define MORE		DATA("then", .flags = FIELD_OPTIONAL)
#define PACKET		NUMBER("packet", 1, .fallback = "0")
#define SAMPLE		NUMBER("number", 2)
#define LOOP		NUMBER("loop", 2, .names = NAMES({ 0x3fff, "all" }))
#define LOOP_TYPE	NUMBER("loop-type", 1, .names = loop_types)
#define FILE_KIND	NUMBER("from", 1), TEXT("file-type", .size = 4)
#define BANK		NUMBER("bank", 1)
#define PROGRAM		NUMBER("program", 1)
#define TUNING_NAME	TEXT("name", .size = 16)
#define KEY_TUNINGS	DATA("data", .size = 384, .flags = FIELD_BULK)
#define RETUNINGS	COUNT(4), FIELD(retunings, "keys")
#define CHANNELS	FIELD(channels, "channels", .fallback = "all")
#define COARSE_OCTAVE	NUMBER("offsets", 1, .repeat = 12, .zero = 64, .unit = "cents")
#define FINE_OCTAVE	NUMBER("offsets", 2, .repeat = 12, .flags = FIELD_HIGH_FIRST, CENTS)
#define SIGNATURE	COUNT(1), FIELD(meter, "meter", BARE),			\
			NUMBER("clocks-per-click", 1, .fallback = "24"),	\
			NUMBER("32nds-per-quarter", 1, .fallback = "8"), MORE
#define DESTINATION	NUMBER("destination", 1, .names = destinations), NUMBER("range", 1), MORE
/* Some manuals give a parameter and its value as bytes, and others as numbers of 14 bits. */
#define PARAMETER_BYTES	NUMBER("parameter-msb", 1), NUMBER("parameter-lsb", 1),	\
			NUMBER("data-msb", 1), NUMBER("data-lsb", 1, .flags = FIELD_OPTIONAL)
#define PARAMETER_WHOLE	NUMBER("parameter", 2, .flags = FIELD_HIGH_FIRST),	\
			NUMBER("value", 2, .flags = FIELD_HIGH_FIRST | FIELD_LABELLED)
#define PARAMETER_ADVICE(name)							\
	.advice = "; write '" name " MSB LSB DATA', or with numbers of 14 bits '" name " N value N'"
#define EVENT		NUMBER("event", 2)
#define EVENT_INFO	DATA("info", .flags = FIELD_NIBBLES)
#define EVENT_NAME	TEXT("name", .flags = FIELD_NIBBLES)
#define SHOW(commands)	NUMBER("format", 1, BARE, .names = show_formats), CHOICE("command", commands)
#define LIST_AND_PATH	FIELD(cue, "list", .flags = FIELD_AFTER_ZERO | FIELD_OPTIONAL),		\
			FIELD(cue, "path", .flags = FIELD_AFTER_ZERO | FIELD_OPTIONAL), MORE
#define CUES		FIELD(cue, "cue", .flags = FIELD_BARE | FIELD_OPTIONAL), LIST_AND_PATH
#define CUE_LIST	FIELD(cue, "list", .flags = FIELD_OPTIONAL), MORE
#define COUNTED_DATA	DATA("data", .flags = FIELD_COUNTED), MORE

static const struct value_name loop_types[] = {
	{ 0x00, "forward" }, { 0x01, "alternating" }, { 0x7f, "none" }, {}
};

static const struct value_name destinations[] = {
	{ 0, "pitch" }, { 1, "filter-cutoff" }, { 2, "amplitude" }, { 3, "lfo-pitch" },
	{ 4, "lfo-filter" }, { 5, "lfo-amplitude" }, {}
};

static const struct value_name cueing_events[] = {
	{ 0x01, "punch-in" }, { 0x02, "punch-out" }, { 0x05, "event-start" },
	{ 0x06, "event-stop" }, { 0x0b, "cue-point" }, {}
};

static const struct value_name cueing_events_with_info[] = {
	{ 0x07, "event-start-with-info" }, { 0x08, "event-stop-with-info" },
	{ 0x0c, "cue-point-with-info" }, {}
};

static const struct value_name cueing_deletions[] = {
	{ 0x03, "delete-punch-in" }, { 0x04, "delete-punch-out" }, { 0x09, "delete-event-start" },
	{ 0x0a, "delete-event-stop" }, { 0x0d, "delete-cue-point" }, {}
};

static const struct value_name cueing_specials[] = {
	{ 0, "time-code-offset" }, { 1, "enable-event-list" }, { 2, "disable-event-list" },
	{ 3, "clear-event-list" }, { 4, "system-stop" }, { 5, "event-list-request" }, {}
};

static const struct value_name show_formats[] = {
	{ 0x01, "lighting" }, { 0x02, "moving-lights" }, { 0x03, "colour-changers" },
	{ 0x04, "strobes" }, { 0x05, "lasers" }, { 0x06, "chasers" }, { 0x10, "sound" },
	{ 0x11, "music" }, { 0x12, "cd-players" }, { 0x13, "eprom-playback" },
	{ 0x14, "audio-tape" }, { 0x15, "intercoms" }, { 0x16, "amplifiers" },
	{ 0x17, "audio-effects" }, { 0x18, "equalizers" }, { 0x20, "machinery" },
	{ 0x21, "rigging" }, { 0x22, "flys" }, { 0x23, "lifts" }, { 0x24, "turntables" },
	{ 0x25, "trusses" }, { 0x26, "robots" }, { 0x27, "animation" }, { 0x28, "floats" },
	{ 0x29, "breakaways" }, { 0x2a, "barges" }, { 0x30, "video" }, { 0x31, "video-tape" },
	{ 0x32, "video-cassette" }, { 0x33, "video-disc" }, { 0x34, "video-switchers" },
	{ 0x35, "video-effects" }, { 0x36, "video-characters" }, { 0x37, "video-stills" },
	{ 0x38, "video-monitors" }, { 0x40, "projection" }, { 0x41, "film-projectors" },
	{ 0x42, "slide-projectors" }, { 0x43, "video-projectors" }, { 0x44, "dissolvers" },
	{ 0x45, "shutters" }, { 0x50, "process" }, { 0x51, "hydraulic-oil" }, { 0x52, "h2o" },
	{ 0x53, "co2" }, { 0x54, "compressed-air" }, { 0x55, "natural-gas" }, { 0x56, "fog" },
	{ 0x57, "smoke" }, { 0x58, "cracked-haze" }, { 0x60, "pyro" }, { 0x61, "fireworks" },
	{ 0x62, "explosions" }, { 0x63, "flame" }, { 0x64, "smoke-pots" }, { 0x7f, "all" }, {}
};

static const struct value_name show_cue_commands[] = {
	{ 0x01, "go" }, { 0x02, "stop" }, { 0x03, "resume" }, { 0x0b, "go-off" },
	{ 0x10, "go-jam-clock" }, {}
};

static const struct value_name show_list_commands[] = {
	{ 0x11, "standby-plus" }, { 0x12, "standby-minus" }, { 0x13, "sequence-plus" },
	{ 0x14, "sequence-minus" }, { 0x15, "start-clock" }, { 0x16, "stop-clock" },
	{ 0x17, "zero-clock" }, { 0x19, "mtc-chase-on" }, { 0x1a, "mtc-chase-off" }, {}
};

static const struct value_name show_two_phase_commands[] = {
	{ 0x20, "standby" }, { 0x21, "standing-by" }, { 0x22, "go-2pc" }, { 0x23, "complete" },
	{ 0x24, "cancel" }, { 0x25, "cancelled" }, { 0x26, "abort" }, {}
};

static const struct value_name machine_commands[] = {
	{ 0x01, "stop" }, { 0x02, "play" }, { 0x03, "deferred-play" }, { 0x04, "fast-forward" },
	{ 0x05, "rewind" }, { 0x06, "record-strobe" }, { 0x06, "record" }, { 0x07, "record-exit" },
	{ 0x08, "record-pause" }, { 0x09, "pause" }, { 0x0a, "eject" }, { 0x0b, "chase" },
	{ 0x0c, "error-reset" }, { 0x0d, "reset" }, { 0x7c, "wait" }, { 0x7f, "resume" }, {}
};

static const struct value_name machine_commands_with_data[] = {
	{ 0x40, "write" }, { 0x41, "masked-write" }, { 0x42, "read" }, { 0x43, "update" },
	{ 0x44, "locate" }, { 0x45, "variable-play" }, { 0x46, "search" }, { 0x47, "shuttle" },
	{ 0x48, "step" }, { 0x49, "assign-system-master" }, { 0x4a, "generator" },
	{ 0x4b, "time-code" }, { 0x4c, "move" }, { 0x4d, "add" }, { 0x4e, "subtract" },
	{ 0x4f, "drop-frame-adjust" }, { 0x50, "procedure" }, { 0x51, "event" }, { 0x52, "group" },
	{ 0x53, "segment" }, { 0x54, "deferred-variable-play" },
	{ 0x55, "record-strobe-variable" }, {}
};

static const struct value_name machine_times[] = {
	{ 0x01, "selected-time-code" }, { 0x02, "selected-master-code" },
	{ 0x03, "requested-offset" }, { 0x04, "actual-offset" }, { 0x05, "lock-deviation" },
	{ 0x06, "generator-time-code" }, { 0x07, "time-code-input" }, { 0x08, "gp0" },
	{ 0x09, "gp1" }, { 0x0a, "gp2" }, { 0x0b, "gp3" }, { 0x0c, "gp4" }, { 0x0d, "gp5" },
	{ 0x0e, "gp6" }, { 0x0f, "gp7" }, {}
};

static const struct value_name machine_short_times[] = {
	{ 0x21, "selected-time-code" }, { 0x22, "selected-master-code" },
	{ 0x23, "requested-offset" }, { 0x24, "actual-offset" }, { 0x25, "lock-deviation" },
	{ 0x26, "generator-time-code" }, { 0x27, "time-code-input" }, { 0x28, "gp0" },
	{ 0x29, "gp1" }, { 0x2a, "gp2" }, { 0x2b, "gp3" }, { 0x2c, "gp4" }, { 0x2d, "gp5" },
	{ 0x2e, "gp6" }, { 0x2f, "gp7" }, {}
};

static const struct value_name machine_states[] = {
	{ 0x40, "signature" }, { 0x41, "update-rate" }, { 0x42, "response-error" },
	{ 0x43, "command-error" }, { 0x44, "command-error-level" }, { 0x45, "time-standard" },
	{ 0x46, "time-code-source" }, { 0x47, "time-code-user-bits" },
	{ 0x48, "motion-control-tally" }, { 0x49, "velocity-tally" }, { 0x4a, "stop-mode" },
	{ 0x4b, "fast-mode" }, { 0x4c, "record-mode" }, { 0x4d, "record-status" },
	{ 0x4e, "track-record-status" }, { 0x4f, "track-record-ready" },
	{ 0x50, "global-monitor" }, { 0x51, "record-monitor" }, { 0x52, "track-sync-monitor" },
	{ 0x53, "track-input-monitor" }, { 0x54, "step-length" },
	{ 0x55, "play-speed-reference" }, { 0x56, "fixed-speed" }, { 0x57, "lifter-defeat" },
	{ 0x58, "control-disable" }, { 0x59, "resolved-play-mode" }, { 0x5a, "chase-mode" },
	{ 0x5b, "generator-tally" }, { 0x5c, "generator-setup" }, { 0x5d, "generator-user-bits" },
	{ 0x5e, "time-code-tally" }, { 0x5f, "time-code-setup" }, { 0x60, "procedure" },
	{ 0x61, "event" }, { 0x62, "track-mute" }, { 0x63, "vitc-insert" }, { 0x64, "segment" },
	{ 0x65, "failure" }, {}
};

const struct form forms[] = {
	{ "note-on", SHORT(KIND_NOTE, MIDI_NOTE_ON),
	  FIELDS(NOTE, NUMBER("velocity", 1, .fallback = "64")) },
	{ "note-off", SHORT(KIND_NOTE, MIDI_NOTE_OFF),
	  FIELDS(NOTE, NUMBER("velocity", 1, .fallback = "64")) },
	{ "key-pressure", SHORT(KIND_PRESSURE, MIDI_KEY_PRESSURE),
	  FIELDS(NOTE, NUMBER("pressure", 1)) },
	{ "channel-pressure", SHORT(KIND_PRESSURE, MIDI_CHANNEL_PRESSURE),
	  FIELDS(NUMBER("pressure", 1, BARE)) },
	{ "program", SHORT(KIND_PROGRAM, MIDI_PROGRAM),
	  FIELDS(NUMBER("program", 1, BARE, .zero = -1, .remark = name_of_program)) },
	{ "pitch-bend", SHORT(KIND_BEND, MIDI_PITCH_BEND),
	  FIELDS(NUMBER("bend", 2, BARE, .zero = 8192)) },
	{ "all-sound-off", MODE("\x78\x00") },
	{ "reset-all-controllers", MODE("\x79\x00") },
	{ "local-control", MODE("\x7a"),
	  FIELDS(CHOICE("state", NAMES({ 0, "off" }, { 127, "on" }))) },
	{ "all-notes-off", MODE("\x7b\x00") },
	{ "omni-off", MODE("\x7c\x00") },
	{ "omni-on", MODE("\x7d\x00") },
	{ "mono", MODE("\x7e"), FIELDS(NUMBER("channels", 1, .fallback = "1")) },
	{ "poly", MODE("\x7f\x00") },
	{ "controller", SHORT(KIND_CONTROLLER, MIDI_CONTROLLER),
	  FIELDS(NUMBER("controller", 1, BARE, .remark = name_of_controller), NUMBER("value", 1)) },

	{ "bank-select", SERIES(bank_select),
	  FIELDS(NUMBER("msb", 1), NUMBER("lsb", 1, .fallback = "0"),
		 NUMBER("program", 1, .flags = FIELD_OPTIONAL, .zero = -1, .remark = name_of_program)) },
	{ "rpn pitch-bend-range", SERIES(rpn), HEAD("\x00\x00"),
	  FIELDS(NUMBER("range", 1, BARE, .unit = "semitones"),
		 NUMBER("fraction", 1, .flags = FIELD_BARE | FIELD_OPTIONAL, .highest = 99, .unit = "cents")) },
	{ "rpn fine-tuning", SERIES(rpn), HEAD("\x00\x01"),
	  FIELDS(NUMBER("tuning", 2, .flags = FIELD_BARE | FIELD_HIGH_FIRST, CENTS)) },
	{ "rpn coarse-tuning", SERIES(rpn), HEAD("\x00\x02"),
	  FIELDS(NUMBER("tuning", 1, BARE, .zero = 64, .unit = "semitones")) },
	{ "rpn", SERIES(rpn), FIELDS(PARAMETER_BYTES), PARAMETER_ADVICE("rpn") },
	{ "rpn", SERIES(rpn), FIELDS(PARAMETER_WHOLE), PARAMETER_ADVICE("rpn") },
	{ "nrpn", SERIES(nrpn), FIELDS(PARAMETER_BYTES), PARAMETER_ADVICE("nrpn") },
	{ "nrpn", SERIES(nrpn), FIELDS(PARAMETER_WHOLE), PARAMETER_ADVICE("nrpn") },

	{ "quarter-frame", SHORT(KIND_TIME_CODE, MIDI_QUARTER_FRAME),
	  FIELDS(DATA("data", .size = 1, BARE)) },
	{ "song-position", SHORT(KIND_TRANSPORT, MIDI_SONG_POSITION),
	  FIELDS(NUMBER("position", 2, BARE, .unit = "sixteenths")) },
	{ "song-select", SHORT(KIND_TRANSPORT, MIDI_SONG_SELECT), FIELDS(NUMBER("song", 1, BARE)) },
	{ "tune-request", SHORT(KIND_SYSTEM, MIDI_TUNE_REQUEST) },
	{ "clock", SHORT(KIND_CLOCK, MIDI_CLOCK) },
	{ "start", SHORT(KIND_TRANSPORT, MIDI_START) },
	{ "continue", SHORT(KIND_TRANSPORT, MIDI_CONTINUE) },
	{ "stop", SHORT(KIND_TRANSPORT, MIDI_STOP) },
	{ "active-sensing", SHORT(KIND_SENSING, MIDI_ACTIVE_SENSING) },
	{ "system-reset", SHORT(KIND_SYSTEM, MIDI_RESET) },

	{ "gm-on", NON_REAL_TIME("\x09\x01"), .about = "General MIDI on" },
	{ "gm-off", NON_REAL_TIME("\x09\x02"), .about = "General MIDI off" },
	{ "gm2-on", NON_REAL_TIME("\x09\x03"), .about = "General MIDI 2 on" },
	{ "gs-reset", SYSEX(MAKER_ROLAND, "\x42\x12\x40\x00\x7f\x00"), FIELDS(CHECKSUM),
	  .about = "Roland" },
	{ "xg-on", SYSEX(MAKER_YAMAHA, "\x4c\x00\x00\x7e\x00"), .about = "Yamaha" },
	{ "identity-request", NON_REAL_TIME("\x06\x01") },
	{ "identity", NON_REAL_TIME("\x06\x01") },
	{ "identity-reply", NON_REAL_TIME("\x06\x02"),
	  FIELDS(FIELD(maker, "maker-id"), NUMBER("family", 2), NUMBER("member", 2),
		 DATA("version", .flags = FIELD_OPTIONAL)) },

	{ "master-volume", REAL_TIME("\x04\x01"),
	  FIELDS(NUMBER("volume", 2, BARE, .step = 100.0 / 16383, .unit = "%")) },
	{ "master-balance", REAL_TIME("\x04\x02"),
	  FIELDS(NUMBER("balance", 2, BARE, .zero = 8192, .step = 100.0 / 8192, .unit = "%")) },
	{ "master-fine-tuning", REAL_TIME("\x04\x03"), FIELDS(NUMBER("tuning", 2, BARE, CENTS)) },
	{ "master-coarse-tuning", REAL_TIME("\x04\x04\x00"),
	  FIELDS(NUMBER("tuning", 1, BARE, .zero = 64, .unit = "semitones")) },
	{ "global-parameter reverb", REAL_TIME("\x04\x05\x01\x01\x01\x01\x01"),
	  FIELDS(CHOICE("parameter", NAMES({ 0, "type" }, { 1, "time" })),
		 NUMBER("value", 1, BARE), MORE) },
	{ "global-parameter chorus", REAL_TIME("\x04\x05\x01\x01\x01\x01\x02"),
	  FIELDS(CHOICE("parameter", NAMES({ 0, "type" }, { 1, "rate" }, { 2, "depth" },
					   { 3, "feedback" }, { 4, "reverb-send" })),
		 NUMBER("value", 1, BARE), MORE) },
	{ "global-parameter", REAL_TIME("\x04\x05"), FIELDS(DATA("data")) },
	{ "controller-destination channel-pressure", REAL_TIME("\x09\x01"),
	  FIELDS(CHANNEL, DESTINATION) },
	{ "controller-destination key-pressure", REAL_TIME("\x09\x02"),
	  FIELDS(CHANNEL, DESTINATION) },
	{ "controller-destination", REAL_TIME("\x09\x03"),
	  FIELDS(CHANNEL, NUMBER("controller", 1, .remark = name_of_controller), DESTINATION) },
	{ "key-based-instrument-control", REAL_TIME("\x0a\x01"),
	  FIELDS(CHANNEL, NOTE, NUMBER("controller", 1, .remark = name_of_controller),
		 NUMBER("value", 1), MORE) },
	{ "scalable-polyphony", REAL_TIME("\x0b\x01"), FIELDS(CHANNEL, NUMBER("notes", 1), MORE) },
	{ "downloadable-sounds", NON_REAL_TIME("\x0a"),
	  FIELDS(CHOICE("state", NAMES({ 1, "on" }, { 2, "off" }, { 3, "voice-allocation-off" },
				       { 4, "voice-allocation-on" }))) },
	{ "file-reference", NON_REAL_TIME("\x0b"),
	  FIELDS(CHOICE("command", NAMES({ 1, "open" }, { 2, "select" }, { 3, "open-and-select" },
					 { 4, "close" })),
		 NUMBER("context", 2), NUMBER("length", 2, .unit = "bytes"),
		 DATA("data", .flags = FIELD_OPTIONAL)) },

	{ "mtc", REAL_TIME("\x01\x01"), FIELDS(TIME(4)), .about = "time code" },
	{ "mtc-user-bits", REAL_TIME("\x01\x02"), FIELDS(DATA("bits", .size = 9, BARE)),
	  .about = "time code" },
	{ "cueing-setup special", NON_REAL_TIME("\x04\x00"),
	  FIELDS(TIME(5), NUMBER("command", 2, BARE, .names = cueing_specials)) },
	{ "cueing-setup event-name", NON_REAL_TIME("\x04\x0e"), FIELDS(TIME(5), EVENT, EVENT_NAME) },
	{ "cueing-setup", NON_REAL_TIME("\x04"),
	  FIELDS(CHOICE("command", cueing_events), TIME(5), EVENT) },
	{ "cueing-setup", NON_REAL_TIME("\x04"),
	  FIELDS(CHOICE("command", cueing_events_with_info), TIME(5), EVENT, EVENT_INFO) },
	{ "cueing-setup", NON_REAL_TIME("\x04"),
	  FIELDS(CHOICE("command", cueing_deletions), TIME(5), EVENT) },
	{ "cueing special system-stop", REAL_TIME("\x05\x00\x04\x00") },
	{ "cueing event-name", REAL_TIME("\x05\x0e"), FIELDS(EVENT, EVENT_NAME) },
	{ "cueing", REAL_TIME("\x05"), FIELDS(CHOICE("command", cueing_events), EVENT) },
	{ "cueing", REAL_TIME("\x05"),
	  FIELDS(CHOICE("command", cueing_events_with_info), EVENT, EVENT_INFO) },

	{ "bar", REAL_TIME("\x03\x01"), .about = "notation",
	  FIELDS(NUMBER("bar", 2, .flags = FIELD_BARE | FIELD_SIGNED,
			.names = NAMES({ -0x2000, "not-running" }, { 0x1fff, "unknown" }))) },
	{ "time-signature", REAL_TIME("\x03\x02"), FIELDS(SIGNATURE), .about = "notation" },
	{ "time-signature next-bar", REAL_TIME("\x03\x42"), FIELDS(SIGNATURE), .about = "notation" },

	{ "msc", SHOW_CONTROL, FIELDS(SHOW(show_cue_commands), CUES) },
	{ "msc", SHOW_CONTROL, FIELDS(SHOW(NAMES({ 0x04, "timed-go" })), TIME(5), CUES) },
	{ "msc", SHOW_CONTROL,
	  FIELDS(SHOW(NAMES({ 0x05, "load" })), FIELD(cue, "cue", BARE), LIST_AND_PATH) },
	{ "msc", SHOW_CONTROL,
	  FIELDS(SHOW(NAMES({ 0x06, "set" })), NUMBER("control", 2), NUMBER("value", 2),
		 FIELD(time, "time", .size = 5, .flags = FIELD_OPTIONAL)) },
	{ "msc", SHOW_CONTROL, FIELDS(SHOW(NAMES({ 0x07, "fire" })), NUMBER("macro", 1)) },
	{ "msc", SHOW_CONTROL,
	  FIELDS(SHOW(NAMES({ 0x08, "all-off" }, { 0x09, "restore" }, { 0x0a, "reset" }))) },
	{ "msc", SHOW_CONTROL, FIELDS(SHOW(show_list_commands), CUE_LIST) },
	{ "msc", SHOW_CONTROL, FIELDS(SHOW(NAMES({ 0x18, "set-clock" })), TIME(5), CUE_LIST) },
	{ "msc", SHOW_CONTROL,
	  FIELDS(SHOW(NAMES({ 0x1b, "open-cue-list" }, { 0x1c, "close-cue-list" })),
		 FIELD(cue, "list"), MORE) },
	{ "msc", SHOW_CONTROL,
	  FIELDS(SHOW(NAMES({ 0x1d, "open-cue-path" }, { 0x1e, "close-cue-path" })),
		 FIELD(cue, "path"), MORE) },
	{ "msc", SHOW_CONTROL, FIELDS(SHOW(show_two_phase_commands), DATA("data")) },

	{ "mmc", MACHINE("\x06"), FIELDS(CHOICE("command", machine_commands), MORE) },
	{ "mmc locate", MACHINE("\x06\x44\x06\x01"), FIELDS(TIME(5), MORE) },
	{ "mmc", MACHINE("\x06"),
	  FIELDS(CHOICE("command", machine_commands_with_data), COUNTED_DATA) },
	{ "mmc-response", MACHINE("\x07"), FIELDS(CHOICE("field", machine_times), TIME(5), MORE) },
	{ "mmc-response short", MACHINE("\x07"),
	  FIELDS(CHOICE("field", machine_short_times), DATA("data", .size = 2), MORE) },
	{ "mmc-response", MACHINE("\x07"), FIELDS(CHOICE("field", machine_states), COUNTED_DATA) },
	{ "mmc-response", MACHINE("\x07"),
	  FIELDS(CHOICE("field", NAMES({ 0x7c, "wait" }, { 0x7f, "resume" }))) },

	{ "tuning-dump-request", NON_REAL_TIME("\x08\x00"), FIELDS(PROGRAM) },
	{ "tuning-dump-request", NON_REAL_TIME("\x08\x03"), FIELDS(BANK, PROGRAM) },
	{ "tuning-dump", NON_REAL_TIME("\x08\x01"),
	  FIELDS(PROGRAM, TUNING_NAME, KEY_TUNINGS, CHECKSUM) },
	{ "tuning-dump", NON_REAL_TIME("\x08\x01"),
	  FIELDS(PROGRAM, TUNING_NAME, KEY_TUNINGS, NUMBER("checksum", 1)) },
	{ "tuning-dump", NON_REAL_TIME("\x08\x04"),
	  FIELDS(BANK, PROGRAM, TUNING_NAME, KEY_TUNINGS, CHECKSUM) },
	{ "scale-tuning-dump", NON_REAL_TIME("\x08\x05"),
	  FIELDS(BANK, PROGRAM, TUNING_NAME, COARSE_OCTAVE, CHECKSUM) },
	{ "scale-tuning-dump fine", NON_REAL_TIME("\x08\x06"),
	  FIELDS(BANK, PROGRAM, TUNING_NAME, FINE_OCTAVE, CHECKSUM) },
	{ "note-tuning", REAL_TIME("\x08\x02"), FIELDS(PROGRAM, RETUNINGS) },
	{ "note-tuning", REAL_TIME("\x08\x07"), FIELDS(BANK, PROGRAM, RETUNINGS) },
	{ "note-tuning-setup", NON_REAL_TIME("\x08\x07"), FIELDS(BANK, PROGRAM, RETUNINGS) },
	{ "scale-tuning", REAL_TIME("\x08\x08"), FIELDS(CHANNELS, COARSE_OCTAVE) },
	{ "scale-tuning fine", REAL_TIME("\x08\x09"), FIELDS(CHANNELS, FINE_OCTAVE) },
	{ "scale-tuning-setup", NON_REAL_TIME("\x08\x08"), FIELDS(CHANNELS, COARSE_OCTAVE) },
	{ "scale-tuning-setup fine", NON_REAL_TIME("\x08\x09"), FIELDS(CHANNELS, FINE_OCTAVE) },

	{ "sample-header", NON_REAL_TIME("\x01"),
	  FIELDS(SAMPLE, NUMBER("bits", 1), NUMBER("period", 3, .unit = "ns"),
		 NUMBER("length", 3, .unit = "words"), NUMBER("loop-start", 3),
		 NUMBER("loop-end", 3), LOOP_TYPE) },
	{ "sample-packet", NON_REAL_TIME("\x02"),
	  FIELDS(NUMBER("packet", 1, BARE), DATA("data", .size = 120, .flags = FIELD_BULK),
		 CHECKSUM) },
	{ "sample-request", NON_REAL_TIME("\x03"), FIELDS(SAMPLE) },
	{ "sample-loop", NON_REAL_TIME("\x05\x01"),
	  FIELDS(SAMPLE, LOOP, LOOP_TYPE, NUMBER("loop-start", 3), NUMBER("loop-end", 3)) },
	{ "sample-loop-request", NON_REAL_TIME("\x05\x02"), FIELDS(SAMPLE, LOOP) },
	{ "sample-name", NON_REAL_TIME("\x05\x03"),
	  FIELDS(SAMPLE, TEXT("language", .flags = FIELD_COUNTED, .fallback = "\"\""),
		 TEXT("name", .flags = FIELD_COUNTED)) },
	{ "sample-name-request", NON_REAL_TIME("\x05\x04"), FIELDS(SAMPLE) },
	{ "sample-header extended", NON_REAL_TIME("\x05\x05"),
	  FIELDS(SAMPLE, NUMBER("bits", 1), NUMBER("rate", 4, .unit = "Hz"),
		 NUMBER("rate-fraction", 4), NUMBER("length", 5, .unit = "words"),
		 NUMBER("loop-start", 5), NUMBER("loop-end", 5), LOOP_TYPE, NUMBER("channels", 1)) },
	{ "sample-loop extended", NON_REAL_TIME("\x05\x06"),
	  FIELDS(SAMPLE, LOOP, LOOP_TYPE, NUMBER("loop-start", 5), NUMBER("loop-end", 5)) },
	{ "sample-loop-request extended", NON_REAL_TIME("\x05\x07"), FIELDS(SAMPLE, LOOP) },

	{ "file-header", NON_REAL_TIME("\x07\x01"),
	  FIELDS(FILE_KIND, NUMBER("length", 4, .unit = "bytes"), TEXT("name")) },
	{ "file-packet", NON_REAL_TIME("\x07\x02"),
	  FIELDS(NUMBER("packet", 1, BARE), COUNT(1, .zero = 1), DATA("data", .flags = FIELD_BULK),
		 CHECKSUM) },
	{ "file-request", NON_REAL_TIME("\x07\x03"), FIELDS(FILE_KIND, TEXT("name")) },
	{ "end-of-file", NON_REAL_TIME("\x7b"), FIELDS(PACKET) },
	{ "wait", NON_REAL_TIME("\x7c"), FIELDS(PACKET) },
	{ "cancel", NON_REAL_TIME("\x7d"), FIELDS(PACKET) },
	{ "nak", NON_REAL_TIME("\x7e"), FIELDS(PACKET) },
	{ "ack", NON_REAL_TIME("\x7f"), FIELDS(PACKET) },
	{}
};

const struct field *form_address(const struct form *form)
{
	static const struct field channel =
		NUMBER("channel", 1, .zero = -1, .highest = 15, .fallback = "1");
	static const struct field universal = NUMBER("device", 1, .fallback = "127");
	static const struct field roland = NUMBER("device", 1, .fallback = "16");
	static const struct field yamaha = NUMBER("device", 1, .highest = 15, .fallback = "0");

	if (midi_is_channel_status(form->status))
		return &channel;
	if (form->status != MIDI_SYSEX)
		return NULL;
	if (form->maker == MAKER_ROLAND)
		return &roland;
	return form->maker == MAKER_YAMAHA ? &yamaha : &universal;
}

bool form_has_checksum(const struct form *form)
{
	for (const struct field *field = form->fields; field->type; field++)
		if (field->type == &field_checksum)
			return true;
	return false;
}
