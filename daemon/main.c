// SPDX-License-Identifier: GPL-2.0-or-later
/* dinmidid: starts its parts, runs the loop and stops them. */
#include <getopt.h>
#include <grp.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>

#include "daemon/devices/hotplug.h"
#include "daemon/devices/registry.h"
#include "daemon/devices/waiting.h"
#include "daemon/log/card_log.h"
#include "daemon/sequencer/announcements.h"
#include "daemon/sequencer/connections.h"
#include "daemon/server/device_requests.h"
#include "daemon/server/job_requests.h"
#include "daemon/server/loan_requests.h"
#include "daemon/server/route_requests.h"
#include "daemon/server/server.h"
#include "daemon/systemd.h"
#include "lib/alsa/library.h"
#include "lib/store/config.h"
#include "lib/store/enrol.h"
#include "lib/store/instrument_files.h"
#include "util/log.h"
#include "util/loop.h"
#include "util/version.h"

static int stop_signal;

static void signal_caught(int number)
{
	struct error logged;

	if (number == SIGHUP) {
		device_requests_reload(&logged);
	} else if (!stop_signal) {
		stop_signal = number;
		loop_quit();
	}
}

static int run_parts(struct error *err)
{
	struct error unsaved, cause;
	int ret;

	if (alsa_library_check_configuration(&cause))
		log_warn("%s", cause.text);
	card_log_start();
	registry_start();
	connections_start(registry_adopted);
	announcements_start();
	device_requests_start();
	job_requests_start();
	loan_requests_start();
	route_requests_start();
	ret = hotplug_start(err);
	if (!ret) {
		waiting_check();
		log_info("version %s is ready", DINMIDI_VERSION);
		systemd_notify("READY=1");
		ret = loop_run(err);
		systemd_notify("STOPPING=1");
	}
	/* First, so that what the daemon's own end takes away stays in the state. */
	announcements_stop();
	connections_stop();
	hotplug_stop();
	job_requests_stop();
	loan_requests_stop();
	card_log_stop();
	if (state_save(&unsaved))
		log_error("the latest changes are lost: %s", unsaved.text);
	waiting_stop();
	registry_stop(systemd_present() && stop_signal != SIGINT);
	return ret;
}

static int serve(struct error *err)
{
	struct error no_group;
	int ret;

	umask(0022);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	if (loop_catch_signals(signal_caught, err) || config_load(err))
		return err->code;
	instrument_files_load_system();
	ret = server_start(err);
	if (!ret && server_allow(config.group, &no_group))
		log_warn("%s", no_group.text);
	if (!ret)
		ret = state_load(err) ?: run_parts(err);
	server_stop();
	return ret;
}

static int check(struct error *err)
{
	if (config_load(err))
		return err->code;
	config_print(stdout);
	if (fflush(stdout))
		return error_errno(err, ERR_OUTPUT, errno, "standard output");
	if (!getgrnam(config.group))
		log_warn("there is no group '%s', so only root could use the socket", config.group);
	return 0;
}

/* For the udev rules, which must know this before any daemon runs. Prints nothing. */
static int claims(const char *syspath)
{
	struct udev *udev = udev_new();
	struct udev_device *device = udev_device_new_from_syspath(udev, syspath);
	struct adapter adapter;
	struct error ignored;
	bool ours;

	state_read(&ignored);
	ours = device && adapter_describe(device, &adapter) && enrol_claims(&adapter);
	udev_device_unref(device);
	udev_unref(udev);
	return ours ? 0 : ERR_FAILED;
}

static void print_help(void)
{
	puts("usage: dinmidid [OPTION]\n");
	puts("Attaches DIN MIDI interfaces and queues SysEx transfers. It stays in the foreground.\n");
	puts("      --check           check the configuration, print its values, and exit");
	puts("      --claims SYSPATH  exit with 0 if that tty or USB device is ours");
	puts("  -h, --help            show this help");
	puts("  -V, --version         show the version");
}

static int dispatch(int argc, char **argv, struct error *err)
{
	static const struct option options[] = {
		{ "check", no_argument, NULL, 'c' },
		{ "claims", required_argument, NULL, 'o' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ }
	};
	int key = getopt_long(argc, argv, "hV", options, NULL);

	if (key == '?' || optind < argc)
		return error_set(err, ERR_USAGE, "see dinmidid --help");
	switch (key) {
	case 'c':
		return check(err);
	case 'o':
		return claims(optarg);
	case 'h':
		print_help();
		return 0;
	case 'V':
		puts("dinmidid " DINMIDI_VERSION);
		return 0;
	}
	return serve(err);
}

int main(int argc, char **argv)
{
	struct error err = { 0 };
	int code;

	alsa_library_silence();
	code = dispatch(argc, argv, &err);
	if (code && err.text[0])
		log_error("%s", err.text);
	return code;
}
