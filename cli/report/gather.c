// SPDX-License-Identifier: GPL-2.0-or-later
#include <alsa/asoundlib.h>
#include <glob.h>
#include <spawn.h>
#include <sys/klog.h>
#include <sys/utsname.h>
#include <sys/wait.h>

#include "cli/report/gather.h"
#include "lib/serial/adapter.h"
#include "util/escape.h"
#include "util/file.h"
#include "util/version.h"

#define LOG_LINES_MAX		200
#define MODULE_FOLDER		"/sys/module/snd_dinmidi"
/* klogctl()'s, which glibc does not name. */
#define KLOG_READ_ALL		3
#define KLOG_SIZE_BUFFER	10

#define TEXT_OF(number)		#number
#define TEXT(number)		TEXT_OF(number)

static void add_lines(struct bytes *text, const char *lines)
{
	while (*lines) {
		size_t length = strcspn(lines, "\n");

		if (!bytes_reserve(text, ESCAPED_SIZE(length)))
			return;
		text->length += strlen(escape_bytes((char *)text->data + text->length,
						    ESCAPED_SIZE(length), lines, length));
		bytes_add(text, '\n');
		lines += length + !!lines[length];
	}
}

/* Appends all that @program prints. Returns its exit code, or a negative errno. */
static int add_output(struct bytes *text, const char *program, const char *const words[])
{
	posix_spawn_file_actions_t actions;
	struct bytes output = {};
	int ends[2], status, errnum;
	char block[4096];
	ssize_t length;
	pid_t child;

	if (pipe2(ends, O_CLOEXEC))
		return -errno;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
	errnum = posix_spawnp(&child, program, &actions, NULL, (char *const *)words, environ);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	while ((length = read(ends[0], block, sizeof(block))) > 0)
		bytes_append(&output, block, length);
	close(ends[0]);

	add_lines(text, bytes_text(&output));
	text->failed |= output.failed;
	bytes_free(&output);
	if (errnum)
		return -errnum;
	if (waitpid(child, &status, 0) < 0)
		return -errno;
	return WIFEXITED(status) ? WEXITSTATUS(status) : -EINTR;
}

int gather_command(struct bytes *text, const char *const words[])
{
	int code = add_output(text, "/proc/self/exe", words);

	if (code < 0)
		bytes_printf(text, "It could not be run to its end: %s.\n", strerror(-code));
	else if (code)
		bytes_printf(text, "It exited with %d.\n", code);
	return code < 0 ? ERR_FAILED : code;
}

static void add_system_name(struct bytes *text)
{
	FILE *file = fopen("/etc/os-release", "re");
	char line[256], name[128];

	if (!file)
		return;
	while (fgets(line, sizeof(line), file))
		if (sscanf(line, "PRETTY_NAME=\"%127[^\"]", name) == 1)
			bytes_printf(text, "system: %s\n", ESCAPED(name));
	fclose(file);
}

static void add_module(struct bytes *text)
{
	char value[64];
	glob_t found;

	bytes_printf(text, "module: %s", access(MODULE_FOLDER, F_OK) ? "not loaded" : "loaded");
	if (!glob(MODULE_FOLDER "/parameters/*", 0, NULL, &found)) {
		for (char **path = found.gl_pathv; *path; path++)
			if (file_read_line(value, sizeof(value), "%s", *path))
				bytes_printf(text, " %s=%s", strrchr(*path, '/') + 1, ESCAPED(value));
		globfree(&found);
	}
	bytes_add(text, '\n');
}

void gather_versions(struct bytes *text)
{
	struct utsname kernel;
	char model[128];

	bytes_printf(text, "dinmidi: " DINMIDI_VERSION "\nalsa-lib: %s\n", snd_asoundlib_version());
	if (!uname(&kernel))
		bytes_printf(text, "kernel: %s %s %s\n", kernel.release, kernel.version, kernel.machine);
	add_module(text);
	add_system_name(text);
	if (file_read_line(model, sizeof(model), "/sys/firmware/devicetree/base/model") ||
	    file_read_line(model, sizeof(model), "/sys/class/dmi/id/product_name"))
		bytes_printf(text, "computer: %s\n", ESCAPED(model));
}

static void add_adapter(const struct adapter *adapter, void *text)
{
	if (adapter->is_usb)
		bytes_printf(text, "%s: %s \"%s\" at %s\n", adapter->node, adapter->usb_ids,
			     ESCAPED(adapter->usb_product), ESCAPED(adapter->usb_socket));
}

void gather_serial_ports(struct bytes *text)
{
	size_t length = text->length;

	adapter_for_each(add_adapter, text);
	if (text->length == length)
		bytes_printf(text, "None is plugged in.\n");
}

/* The driver's own lines begin with "sound cardN". The rest are about USB serial ports. */
static bool concerns_us(const char *line)
{
	static const char *const marks[] = {
		"dinmidi", "sound card", "serial-midi", "ttyUSB", "ttyACM", "cdc_acm", "ftdi_sio",
		"ch341", "cp210x", "USB disconnect", "over-current", "device descriptor read",
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (strcasestr(line, marks[i]))
			return true;
	return false;
}

static void add_last_lines(struct bytes *text, char *log)
{
	const char *kept[LOG_LINES_MAX], *line;
	size_t count = 0, first = 0;

	/* Each line begins with its priority, as in "<6>". */
	while ((line = strsep(&log, "\n")))
		if (concerns_us(line))
			kept[count++ % LOG_LINES_MAX] = strchr(line, '>') ? strchr(line, '>') + 1 : line;
	if (count > LOG_LINES_MAX) {
		first = count - LOG_LINES_MAX;
		bytes_printf(text, "The first %zu lines are left out.\n", first);
	}
	for (size_t i = first; i < count; i++)
		add_lines(text, kept[i % LOG_LINES_MAX]);
	if (!count)
		bytes_printf(text, "It has nothing about dinmidi or USB serial ports.\n");
}

void gather_kernel_log(struct bytes *text)
{
	int size = klogctl(KLOG_SIZE_BUFFER, NULL, 0);
	char *log = size < 0 ? NULL : calloc(size + 1, 1);

	if (log && klogctl(KLOG_READ_ALL, log, size) >= 0)
		add_last_lines(text, log);
	else
		bytes_printf(text, "It cannot be read: %s. Make the report with sudo.\n", strerror(errno));
	free(log);
}

void gather_daemon_log(struct bytes *text)
{
	static const char *const words[] = {
		"journalctl", "--boot", "--unit=dinmidid.service", "--lines=" TEXT(LOG_LINES_MAX),
		"--no-pager", "--no-hostname", "--output=short-monotonic", NULL
	};
	int code = add_output(text, words[0], words);

	if (code < 0)
		bytes_printf(text, "journalctl cannot be run: %s. Add what dinmidid printed on its standard error.\n",
			     strerror(-code));
}
