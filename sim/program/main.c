// SPDX-License-Identifier: GPL-2.0-or-later
/* dinmidi-sim: a simulated board in real time, behind a socket for the computer and one for each port. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/program/console.h"
#include "sim/program/redirect.h"
#include "util/clock.h"
#include "util/escape.h"
#include "util/version.h"

/* How often the board catches up with the clock: while bytes move, and at rest. */
#define BUSY_STEP_NS	(1 * SIM_MS)
#define IDLE_STEP_NS	(10 * SIM_MS)
#define BUSY_FOR_NS	(20 * SIM_MS)
/* The most that it runs without a look at the sockets. */
#define RUN_MAX_NS	(12 * SIM_MS)
/* After a longer stall it does not catch up, since its client has had no time to speak either. */
#define LAG_MAX_NS	(30 * SIM_MS)

static const char usage[] =
	"Usage: dinmidi-sim --board BOARD --link|--usb SOCKET --din SOCKET [OPTION...]\n"
	"Run a board's firmware in real time.\n"
	"\n"
	"  --board BOARD       atmega16, uno, nano, leonardo or mega\n"
	"  --link SOCKET       listen here for the computer's end of the board's serial port\n"
	"  --usb SOCKET        or here for QEMU's usb-redir, as the end of its USB cable\n"
	"  --usb-chip CHIP     for --usb on all but the leonardo: 16u2, ch340 or ft232\n"
	"  --din SOCKET        listen here for the far end of MIDI IN and MIDI OUT;\n"
	"                      give it again for each further port of a mega\n"
	"  --eeprom FILE       keep the presets and routes in this file\n"
	"  --vcd FILE          trace the pins of MIDI IN and MIDI OUT\n"
	"  --firmware FILE     run this hex file, not the image that is built in\n"
	"  --blank             start with no firmware\n"
	"  --boot-loader FILE  start in this hex file; the word caterina gives a model of that one\n"
	"  --help, --version\n"
	"\n"
	"Lines on standard input:\n"
	"  press up|down|send [MS]  press a button\n"
	"  press up+down [MS]       press both, which is a panic\n"
	"  lcd                      print the display's two rows\n"
	"  led                      print whether the LED is lit\n"
	"  reset [MS]               reset the chip, and hold it that long\n"
	"  power                    cut the power for a moment\n"
	"  brown-out                let the supply sag until the chip resets\n"
	"  hang                     hang the firmware, until its watchdog acts\n"
	"  erase                    erase the firmware, and cut the power for a moment\n"
	"  unplug, plug             pull the USB cable, and put it back\n"
	"  break [PORT]             keep MIDI IN's current on for two byte times\n"
	"  noise N                  damage or drop one link byte in N; 0 for none\n";

struct program {
	struct sim_config config;
	const char *link_path, *usb_path, *eeprom_path, *vcd_path;
	const char *din_paths[SIM_PORTS_MAX];
	unsigned int ports;		/* that have a socket */
	struct sim *sim;
	struct socket link;		/* also that of --usb */
	struct socket din[SIM_PORTS_MAX];
	struct redirect redirect;
	struct console console;
	u64 busy_until_ns;
};

static volatile sig_atomic_t stopping;

static void stop(int signal_number)
{
	stopping = true;
}

static void keep_busy(struct program *program)
{
	program->busy_until_ns = sim_now(program->sim) + BUSY_FOR_NS;
}

static void link_byte(void *context, u8 byte, u32 baud)
{
	socket_put(&((struct program *)context)->link, byte);
}

static void port_byte(void *context, unsigned int port, u8 byte, u64 start_ns)
{
	struct program *program = context;

	if (port < program->ports)
		socket_put(&program->din[port], byte);
	keep_busy(program);
}

static void usb_changed(void *context)
{
	redirect_device_changed(&((struct program *)context)->redirect);
}

static void from_computer(struct program *program, const u8 *bytes, size_t length)
{
	if (!program->usb_path) {
		sim_link_write(program->sim, bytes, length, 0);
		return;
	}
	if (program->link.client_is_new)
		redirect_restart(&program->redirect);
	program->link.client_is_new = false;
	redirect_receive(&program->redirect, bytes, length);
	if (length)
		keep_busy(program);
}

/* Reads only when there is room for plenty, so that a full queue costs no wake-up a byte. */
static size_t room_to_read(size_t room)
{
	return room >= PIPE_BUF / 8 ? MIN(room, (size_t)PIPE_BUF) : 0;
}

/* Returns whether a client is so far behind that the board has to wait for it. */
static bool prepare_ports(struct program *program, struct pollfd *polls)
{
	bool full = false;

	for (unsigned int port = 0; port < program->ports; port++, polls += SOCKET_POLLS) {
		socket_prepare(&program->din[port], polls, room_to_read(sim_port_room(program->sim, port)));
		full |= socket_is_full(&program->din[port]);
	}
	return full;
}

/* Returns whether bytes for a MIDI IN have yet to be queued. */
static bool serve_ports(struct program *program, struct pollfd *polls)
{
	struct sim *sim = program->sim;
	bool waiting = false;
	u8 bytes[PIPE_BUF];

	for (unsigned int port = 0; port < program->ports; port++, polls += SOCKET_POLLS) {
		struct socket *din = &program->din[port];

		sim_port_write(sim, port, bytes,
			       socket_read(din, polls, bytes, room_to_read(sim_port_room(sim, port))));
		socket_flush(din);
		waiting |= !sim_port_room(sim, port) || socket_has_unread(din);
		if (sim_port_backlog(sim, port))
			keep_busy(program);
	}
	return waiting;
}

static void run(struct program *program)
{
	struct pollfd polls[1 + (1 + SIM_PORTS_MAX) * SOCKET_POLLS];
	struct pollfd *console_poll = polls, *link_polls = polls + 1;
	struct pollfd *din_polls = link_polls + SOCKET_POLLS;
	u64 zero_ns = clock_now_us() * SIM_US;
	struct sim *sim = program->sim;
	bool behind = false;

	while (!stopping) {
		size_t link_room = room_to_read(sim_link_room(sim)), length;
		bool stalled = prepare_ports(program, din_polls) || socket_is_full(&program->link);
		bool din_waits;
		struct timespec step = { 0 };
		u64 now_ns = sim_now(sim), wall_ns;
		u8 bytes[PIPE_BUF];

		if (!behind || stalled)
			step.tv_nsec = now_ns < program->busy_until_ns ? BUSY_STEP_NS : IDLE_STEP_NS;
		socket_prepare(&program->link, link_polls, link_room);
		console_prepare(&program->console, console_poll);
		if (ppoll(polls, 1 + (1 + program->ports) * SOCKET_POLLS, &step, NULL) < 0)
			continue;

		wall_ns = clock_now_us() * SIM_US - zero_ns;
		if (wall_ns > now_ns + LAG_MAX_NS) {
			zero_ns += wall_ns - (now_ns + LAG_MAX_NS);
			wall_ns = now_ns + LAG_MAX_NS;
		}
		behind = wall_ns > now_ns + RUN_MAX_NS;
		if (!stalled)
			sim_run(sim, behind ? now_ns + RUN_MAX_NS : wall_ns);

		length = socket_read(&program->link, link_polls, bytes, link_room);
		from_computer(program, bytes, length);
		din_waits = serve_ports(program, din_polls);
		socket_flush(&program->link);
		console_read(&program->console, console_poll);
		if (console_run(&program->console, sim, din_waits) || sim_link_backlog(sim))
			keep_busy(program);
		if (now_ns < program->busy_until_ns && sim_now(sim) >= program->busy_until_ns)
			sim_vcd_flush(sim);
	}
}

/* A file of the 24LC16B alone gets a new chip's own EEPROM after it. */
static int map_eeprom(struct program *program, struct error *err)
{
	const char *path = program->eeprom_path;
	int fd = open(path, O_RDWR | O_CREAT, 0666), result = 0;
	u8 erased[SIM_EEPROM_SIZE];
	struct stat status;
	ssize_t missing;

	if (fd < 0 || fstat(fd, &status))
		return error_errno(err, ERR_BAD_FILE, errno, "%s", path);
	missing = SIM_EEPROM_SIZE - status.st_size;
	memset(erased, 0xff, sizeof(erased));
	if (!S_ISREG(status.st_mode) ||
	    (status.st_size && status.st_size != SIM_24LC16B_SIZE && missing)) {
		result = error_set(err, ERR_BAD_FILE, "%s: an EEPROM file has %d or %d bytes", path,
				   SIM_24LC16B_SIZE, SIM_EEPROM_SIZE);
	} else if (pwrite(fd, erased, missing, status.st_size) != missing) {
		result = error_errno(err, ERR_OUTPUT, errno, "%s", path);
	} else {
		program->config.eeprom = mmap(NULL, SIM_EEPROM_SIZE, PROT_READ | PROT_WRITE,
					      MAP_SHARED, fd, 0);
		if (program->config.eeprom == MAP_FAILED)
			result = error_errno(err, ERR_OUTPUT, errno, "%s", path);
	}
	close(fd);
	return result;
}

static int start(struct program *program, struct error *err)
{
	if (program->eeprom_path && map_eeprom(program, err))
		return error_result(err);
	if (program->vcd_path) {
		program->config.vcd = fopen(program->vcd_path, "w");
		if (!program->config.vcd)
			return error_errno(err, ERR_OUTPUT, errno, "%s", program->vcd_path);
	}
	program->config.context = program;
	program->config.link_byte = link_byte;
	program->config.port_byte = port_byte;
	program->config.usb_changed = program->usb_path ? usb_changed : NULL;
	program->sim = sim_new(&program->config, err);
	if (!program->sim)
		return error_result(err);
	if (program->usb_path ? !sim_has_usb(program->sim) : !!program->config.usb_chip)
		return error_set(err, ERR_USAGE, "on the %s, --usb and --usb-chip need each other",
				 program->config.board);
	program->redirect = (struct redirect){ program->sim, &program->link };
	if (program->ports > sim_ports(program->sim))
		return error_set(err, ERR_USAGE, "--din is given more often than the %s has ports",
				 program->config.board);
	if (socket_open(&program->link, program->link_path ?: program->usb_path, err))
		return error_result(err);
	for (unsigned int port = 0; port < program->ports; port++)
		if (socket_open(&program->din[port], program->din_paths[port], err))
			return error_result(err);
	return 0;
}

static int finish(struct program *program, struct error *err)
{
	FILE *vcd = program->config.vcd;

	redirect_free(&program->redirect);
	socket_close(&program->link);
	for (int port = 0; port < SIM_PORTS_MAX; port++)
		socket_close(&program->din[port]);
	sim_free(program->sim);
	if (vcd && (ferror(vcd) | fclose(vcd)) && !err->code)
		return error_set(err, ERR_OUTPUT, "%s: the trace could not be written whole",
				 program->vcd_path);
	return err->code;
}

/* Returns -1 if the board is to run, and otherwise an exit code. */
static int parse_options(struct program *program, int argc, char **argv)
{
	static const struct option options[] = {
		{ "board", required_argument }, { "link", required_argument },
		{ "din", required_argument, NULL, 'd' }, { "eeprom", required_argument },
		{ "vcd", required_argument }, { "firmware", required_argument },
		{ "usb", required_argument }, { "usb-chip", required_argument },
		{ "boot-loader", required_argument }, { "blank", no_argument, NULL, 'b' },
		{ "help", no_argument, NULL, 'h' }, { "version", no_argument, NULL, 'V' }, { }
	};
	const char **values[] = {
		&program->config.board, &program->link_path, NULL,
		&program->eeprom_path, &program->vcd_path, &program->config.hex_path,
		&program->usb_path, &program->config.usb_chip, &program->config.boot_loader
	};
	int option, index;

	for (;;) {
		option = getopt_long(argc, argv, "h", options, &index);
		if (!option)
			*values[index] = optarg;
		else if (option == 'b')
			program->config.blank = true;
		else if (option == 'd' && program->ports < SIM_PORTS_MAX)
			program->din_paths[program->ports++] = optarg;
		else
			break;
	}
	if (option == 'h' || option == 'V') {
		fputs(option == 'h' ? usage : "dinmidi-sim " DINMIDI_VERSION "\n", stdout);
		return 0;
	}
	if (option == -1 && optind == argc && program->config.board && program->ports &&
	    !program->link_path != !program->usb_path)
		return -1;
	fputs(usage, stderr);
	return ERR_USAGE;
}

int main(int argc, char **argv)
{
	static struct program program;
	struct error err = { 0 };
	int result = parse_options(&program, argc, argv);

	if (result >= 0)
		return result;
	signal(SIGINT, stop);
	signal(SIGTERM, stop);
	signal(SIGHUP, stop);
	/* In a shell's background, reading the terminal then fails, and the board runs on. */
	signal(SIGTTIN, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);
	/* A closed standard input must not become one of the sockets. */
	program.console.ended = fcntl(STDIN_FILENO, F_GETFD) < 0;

	if (!start(&program, &err))
		run(&program);
	result = finish(&program, &err);
	if (result)
		fprintf(stderr, "dinmidi-sim: %s\n", ESCAPED(err.text));
	return result;
}
