// SPDX-License-Identifier: GPL-2.0-or-later
#include <signal.h>
#include <sys/param.h>

#include "cli/cli.h"
#include "core/midi/parser.h"
#include "lib/alsa/control.h"
#include "lib/alsa/hwdep.h"
#include "lib/jobs/io_device.h"
#include "util/clock.h"
#include "util/delays.h"

#define COUNT_MAX	1000000
#define TIMEOUT_MS	1000
#define LOST_IN_A_ROW	3
/* A pause that is random over whole USB frames meets every phase of one. */
#define PAUSE_MIN_US	2000
#define PAUSE_SPREAD_US	2000
#define NOTE_SIZE	3
#define BINS_MAX	16
#define BAR_COLUMNS	50

struct loop {
	struct endpoint out_endpoint, in_endpoint;
	const struct io_device *out_device, *in_device;
	void *out, *in;
	struct midi_parser parser;
	struct delays delays;
	long lost;
};

struct histogram {
	long first_us, width_us;
	int bins;
	size_t counts[BINS_MAX + 1], most;
	bool last_is_open;	/* it also holds all that is longer */
};

static volatile sig_atomic_t stopped;

static void stop(int number)
{
	stopped = true;
}

static int endpoint_error(const struct endpoint *endpoint, int errnum, struct error *err)
{
	if (errnum == -ENODEV)
		return error_set(err, ERR_NO_PORT, "%s was unplugged", endpoint->name);
	return error_errno(err, ERR_NO_PORT, errnum, "%s", endpoint->name);
}

/* A note off is silent, and a new channel each time leaves running status nothing to save. */
static void make_note(uint8_t *note, long number)
{
	note[0] = MIDI_NOTE_OFF | number % MIDI_CHANNELS;
	note[1] = number / MIDI_CHANNELS % MIDI_NOTES;
	note[2] = 64;
}

static bool has_note(struct loop *loop, const uint8_t *bytes, size_t length, const uint8_t *note)
{
	struct midi_message messages[MIDI_PARSE_MAX];
	bool found = false;

	for (size_t i = 0; i < length; i++)
		found |= midi_parse(&loop->parser, bytes[i], messages) &&
			 messages[0].length == NOTE_SIZE && !memcmp(messages[0].bytes, note, NOTE_SIZE);
	return found;
}

/* Counts the note as back or lost, unless a signal comes first. */
static int send_round(struct loop *loop, long number, struct error *err)
{
	struct pollfd input = { .fd = loop->in_device->descriptor(loop->in, POLLIN), .events = POLLIN };
	uint64_t sent_us, now_us;
	uint8_t note[NOTE_SIZE];
	const uint8_t *bytes;
	ssize_t length;
	bool lost;

	make_note(note, number);
	sent_us = clock_now_us();
	length = loop->out_device->write(loop->out, note, sizeof(note));
	if (length != sizeof(note))
		return endpoint_error(&loop->out_endpoint, length < 0 ? length : -EAGAIN, err);

	for (now_us = sent_us, length = 0; !stopped;) {
		long left_ms = TIMEOUT_MS - (long)((now_us - sent_us) / 1000);

		if (left_ms <= 0) {
			loop->lost++;
			break;
		}
		/* The sequencer's library may hold more events, of which poll() knows nothing. */
		if (!length)
			poll(&input, 1, left_ms);
		length = loop->in_device->read(loop->in, &bytes, &lost);
		now_us = clock_now_us();
		if (length < 0 && length != -EINTR)
			return endpoint_error(&loop->in_endpoint, length, err);
		if (length > 0 && has_note(loop, bytes, length, note))
			return delays_add(&loop->delays, now_us - sent_us) ? 0 : error_no_memory(err);
	}
	return 0;
}

static int measure(struct loop *loop, long count, struct error *err)
{
	struct sigaction action = { .sa_handler = stop };
	long in_a_row = 0;

	sigaction(SIGINT, &action, NULL);
	for (long number = 0; number < count && !stopped; number++) {
		long lost = loop->lost;

		usleep(PAUSE_MIN_US + random() % PAUSE_SPREAD_US);
		if (send_round(loop, number, err))
			return error_result(err);
		in_a_row = loop->lost > lost ? in_a_row + 1 : 0;
		if (in_a_row == LOST_IN_A_ROW)
			break;
	}
	if (!loop->delays.count && stopped)
		return error_set(err, ERR_CANCELLED, "stopped before a note came back");
	if (!loop->delays.count || in_a_row == LOST_IN_A_ROW)
		return error_set(err, ERR_TIMEOUT,
				 "%s came back within %d ms: join MIDI OUT of %s to MIDI IN of %s with a cable",
				 loop->delays.count ? "no more notes" : "no note", TIMEOUT_MS,
				 loop->out_endpoint.name, loop->in_endpoint.name);
	return 0;
}

/* The bins span the 99th percentile, so that one stray does not squeeze the rest into one. */
static struct histogram make_histogram(const struct delays *delays,
				       const struct delay_summary *summary)
{
	long min_us = summary->min_us, p99_us = summary->p99_us, max_us = summary->max_us;
	struct histogram histogram = {};
	long width_us = 1;

	/* 1, 2, 5, 10, 20, 50 and so on. */
	for (int step = 0; p99_us / width_us - min_us / width_us >= BINS_MAX; step++)
		width_us = step % 3 == 1 ? width_us * 5 / 2 : width_us * 2;
	histogram.width_us = width_us;
	histogram.first_us = min_us / width_us * width_us;
	histogram.last_is_open = max_us / width_us > p99_us / width_us;
	histogram.bins = p99_us / width_us - min_us / width_us + 1 + histogram.last_is_open;
	for (size_t i = 0; i < delays->count; i++) {
		long bin = ((long)delays->us[i] - histogram.first_us) / width_us;
		size_t count = ++histogram.counts[MIN(bin, histogram.bins - 1)];

		histogram.most = MAX(histogram.most, count);
	}
	return histogram;
}

static bool is_open(const struct histogram *histogram, int bin)
{
	return histogram->last_is_open && bin == histogram->bins - 1;
}

static void print_text(const struct loop *loop, const struct delay_summary *summary,
		       const struct histogram *histogram)
{
	printf("%s to %s: %zu notes came back, %ld did not\n\n", loop->out_endpoint.name,
	       loop->in_endpoint.name, loop->delays.count, loop->lost);
	for (int bin = 0; bin < histogram->bins; bin++) {
		long from_us = histogram->first_us + bin * histogram->width_us;
		int columns = howmany(histogram->counts[bin] * BAR_COLUMNS, histogram->most);

		if (is_open(histogram, bin))
			printf("%8.3f ms or more ", from_us / 1e3);
		else
			printf("%8.3f to %7.3f ", from_us / 1e3, (from_us + histogram->width_us) / 1e3);
		printf("%7zu%s", histogram->counts[bin], columns ? " " : "");
		while (columns--)
			putchar('#');
		putchar('\n');
	}
	printf("\nminimum          %8.3f ms\n", summary->min_us / 1e3);
	printf("median           %8.3f ms\n", summary->median_us / 1e3);
	printf("99th percentile  %8.3f ms\n", summary->p99_us / 1e3);
	printf("maximum          %8.3f ms\n", summary->max_us / 1e3);
	printf("jitter           %8.3f ms\n", summary->jitter_us / 1e3);
}

static void print_json(const struct loop *loop, const struct delay_summary *summary,
		       const struct histogram *histogram)
{
	cJSON *json = cJSON_CreateObject(), *bins;

	cli_json_text(json, "port", loop->out_endpoint.name);
	cli_json_text(json, "input", loop->in_endpoint.name);
	cJSON_AddNumberToObject(json, "count", loop->delays.count);
	cJSON_AddNumberToObject(json, "lost", loop->lost);
	cJSON_AddNumberToObject(json, "min_us", summary->min_us);
	cJSON_AddNumberToObject(json, "median_us", summary->median_us);
	cJSON_AddNumberToObject(json, "p99_us", summary->p99_us);
	cJSON_AddNumberToObject(json, "max_us", summary->max_us);
	cJSON_AddNumberToObject(json, "jitter_us", summary->jitter_us);
	bins = cJSON_AddArrayToObject(json, "histogram");
	for (int bin = 0; bin < histogram->bins; bin++) {
		cJSON *object = cJSON_CreateObject();

		cJSON_AddNumberToObject(object, "from_us",
					histogram->first_us + bin * histogram->width_us);
		cJSON_AddNumberToObject(object, "count", histogram->counts[bin]);
		cJSON_AddItemToArray(bins, object);
	}
	cli_json_print(json);
}

static int refuse_soft_thru(const struct endpoint *endpoint, struct error *err)
{
	if (!endpoint->ours || !control_is_on(endpoint->card, DINMIDI_CTL_SOFT_THRU, endpoint->device))
		return 0;
	return error_set(err, ERR_BUSY,
			 "%s has soft thru on, so each note would circle for ever: dinmidi set -p %s soft-thru=off",
			 endpoint->name, endpoint->name);
}

static void warn_of_delay(const struct endpoint *endpoint)
{
	unsigned int delay_us = hwdep_port_info(endpoint).delay_us;

	if (delay_us)
		cli_warn("%s has a delay of %g ms, which is part of each figure", endpoint->name,
			 delay_us / 1e3);
}

static int open_loop(struct loop *loop, const struct cli_args *args, struct error *err)
{
	const char *input = cli_value(args, "input");
	int ret;

	if (endpoint_find(args->endpoint, &loop->out_endpoint, err) ||
	    endpoint_find(input ?: args->endpoint, &loop->in_endpoint, err) ||
	    refuse_soft_thru(&loop->in_endpoint, err))
		return error_result(err);
	warn_of_delay(&loop->out_endpoint);
	loop->out_device = io_device_for(&loop->out_endpoint);
	loop->in_device = io_device_for(&loop->in_endpoint);
	ret = loop->out_device->open(&loop->out, &loop->out_endpoint, false, true);
	if (ret)
		return endpoint_error(&loop->out_endpoint, ret, err);
	ret = loop->in_device->open(&loop->in, &loop->in_endpoint, true, false);
	return ret ? endpoint_error(&loop->in_endpoint, ret, err) : 0;
}

static int run(const struct cli_args *args, struct error *err)
{
	struct loop loop = {};
	long count = 1000;
	int ret;

	ret = cli_number(args, "count", 1, COUNT_MAX, &count, err) ?:
	      open_loop(&loop, args, err) ?: measure(&loop, count, err);
	if (loop.delays.count) {
		struct delay_summary summary = delays_summarize(&loop.delays);
		struct histogram histogram = make_histogram(&loop.delays, &summary);

		(args->json ? print_json : print_text)(&loop, &summary, &histogram);
	}
	if (!ret && loop.lost)
		ret = error_set(err, ERR_TRANSFER, "%ld of the notes did not come back: check the cable",
				loop.lost);
	delays_free(&loop.delays);
	if (loop.in)
		loop.in_device->close(loop.in);
	if (loop.out)
		loop.out_device->close(loop.out);
	return ret;
}

static const struct cli_option options[] = {
	{ "count", 'n', "N", "send so many notes (1000)" },
	{ "input", 'i', "PORT", "the port that they come back on, if it is another" },
	{ }
};

static const struct cli_example latency_examples[] = {
	{ "With a MIDI cable from its OUT to its IN, measure the only interface",
	  "dinmidi latency" },
	{ "Measure from one port's OUT to another's IN, with 200 notes",
	  "dinmidi latency -p Studio:0 --input Studio:1 --count 200" },
	{ }
};

CLI_COMMAND(latency, .name = "latency",
	    .summary = "measure an interface through a cable from its OUT to its IN",
	    .description = "Sends note offs at random moments, measures how long each takes to come back, and prints a histogram. It works on the ports of any driver. Of each figure, 0.96 ms is the time that a note takes on a MIDI cable. Ctrl-C ends the run early, and prints the figures so far.",
	    .topic = TOPIC_CHECKING,
	    .examples = latency_examples,
	    .options = options, .json = true, .run = run);
