// SPDX-License-Identifier: GPL-2.0-or-later
/* The checks that concern no one interface. */
#include <glob.h>
#include <sys/utsname.h>

#include "cli/doctor/doctor.h"
#include "lib/serial/discipline.h"
#include "lib/store/config.h"
#include "util/file.h"
#include "util/version.h"

#define SECURE_BOOT "/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"

static bool in_modules_folder(const char *release, const char *pattern)
{
	char path[256];
	glob_t found;
	bool exists;

	snprintf(path, sizeof(path), "/lib/modules/%s/%s", release, pattern);
	exists = !glob(path, GLOB_BRACE, NULL, &found);
	globfree(&found);
	return exists;
}

static bool needs_signatures(void)
{
	struct error ignored;
	uint8_t *variable;
	char line[8];
	size_t length;
	bool on;

	if (file_read_line(line, sizeof(line), "/sys/module/module/parameters/sig_enforce") &&
	    *line == 'Y')
		return true;
	if (file_read(SECURE_BOOT, 64, &variable, &length, &ignored))
		return false;
	/* Four bytes of attributes come before the value. */
	on = length == 5 && variable[4];
	free(variable);
	return on;
}

void examine_module(void)
{
	struct utsname kernel;
	char remedy[256];

	uname(&kernel);
	if (driver_is_built_in()) {
		finding("module", NULL, "the driver is built into the kernel");
	} else if (driver_is_loaded()) {
		finding("module", NULL, "the module is loaded");
	} else if (in_modules_folder(kernel.release, "{,*/,*/*/,*/*/*/}snd-dinmidi.ko*")) {
		if (needs_signatures())
			finding("module",
				"Run modprobe snd-dinmidi. If its key is rejected, run mokutil --import /var/lib/dkms/mok.pub, reboot, and confirm the key.",
				"the module is not loaded, and Secure Boot admits only signed modules");
		else
			finding("module", "Run modprobe snd-dinmidi; dmesg tells why if that fails.",
				"the module is installed but not loaded");
	} else if (in_modules_folder(kernel.release, "build/Makefile")) {
		finding("module", "Install the package dinmidi-dkms, or run dkms autoinstall.",
			"the module is not installed for kernel %s", kernel.release);
	} else {
		snprintf(remedy, sizeof(remedy), "Install linux-headers-%s, then run dkms autoinstall.",
			 kernel.release);
		finding("module", remedy,
			"the module is not installed, and kernel %s has no headers to build it with",
			kernel.release);
	}
}

void examine_discipline(void)
{
	int spare = discipline_spare();
	char remedy[256];
	struct error err;

	if (!discipline_check(&err))
		return;
	if (!spare)
		snprintf(remedy, sizeof(remedy),
			 "Give the parameter ldisc a number that /proc/tty/ldiscs does not list.");
	else if (driver_is_built_in())
		snprintf(remedy, sizeof(remedy),
			 "Add snd_dinmidi.ldisc=%d to the kernel's command line, and reboot.", spare);
	else
		snprintf(remedy, sizeof(remedy),
			 "Put the line 'options snd-dinmidi ldisc=%d' in /etc/modprobe.d/dinmidi.conf, then load the module anew or reboot.",
			 spare);
	finding("ldisc", remedy, "%s", err.text);
}

static void report_denied(const char *thing, const char *group)
{
	char remedy[128];

	snprintf(remedy, sizeof(remedy), "Run sudo usermod -aG %s $USER, and log in again.", group);
	finding("permission", remedy, "you may not use %s", thing);
}

void examine_daemon(struct known *known)
{
	struct error err;

	if (config_load(&err))
		finding("configuration", "Mend the file, then run dinmidi reload.", "%s", err.text);
	switch (known_fetch(known, &err)) {
	case 0:
		break;
	case ERR_NO_DAEMON:
		finding("daemon", "Run systemctl start dinmidid, or start dinmidid as root.",
			"dinmidid is not running, so nothing is attached by itself");
		return;
	case ERR_PERMISSION:
		report_denied("the daemon's socket", config.group);
		return;
	default:
		finding("daemon", "Run systemctl restart dinmidid.", "%s", err.text);
		return;
	}
	if (strcmp(known->version, DINMIDI_VERSION))
		finding("daemon", "Run systemctl restart dinmidid.",
			"dinmidid is version %s, and this command is " DINMIDI_VERSION, known->version);
	else
		finding("daemon", NULL, "dinmidid is running");
	if (known->unsaved[0])
		finding("state", "Make room on that disk, or make it writable.",
			"dinmidid cannot save its state: %s", known->unsaved);
}

bool examine_permission(void)
{
	bool allowed = true;
	glob_t nodes;

	if (glob("/dev/snd/{seq,controlC*,midiC*}", GLOB_BRACE, NULL, &nodes))
		return true;
	for (size_t i = 0; i < nodes.gl_pathc && allowed; i++) {
		allowed = !access(nodes.gl_pathv[i], R_OK | W_OK);
		if (!allowed)
			report_denied(nodes.gl_pathv[i], "audio");
	}
	if (allowed)
		finding("permission", NULL, "you may use the sound devices");
	globfree(&nodes);
	return allowed;
}
