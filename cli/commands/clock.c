// SPDX-License-Identifier: GPL-2.0-or-later
#include <signal.h>

#include "cli/cli.h"
#include "cli/clock/lines.h"
#include "cli/clock/order.h"
#include "cli/clock/schedule.h"
#include "lib/alsa/seq_client.h"
#include "util/loop.h"

/* Between two looks at the ports. */
#define LOOK_US		100000
/* For the last Stop to cross USB and the wire. */
#define WIRE_US		10000

static struct followers followers;
static struct schedule schedule;
static struct lines lines;
static struct loop_watch echoes, input;
static struct loop_timer look_timer;
static bool on_terminal, quitting, refused_a_line;

static void quit(int signal_number)
{
	quitting = true;
}

/* The loop only has to wake for these, since step() reads them. */
static void echo_came(struct loop_watch *watch, short revents)
{
}

static void input_came(struct loop_watch *watch, short revents)
{
	lines_read(&lines);
}

static void look(struct loop_timer *timer)
{
	followers_look(&followers);
	loop_timer_set(timer, clock_now_us() + LOOK_US, look);
}

static void show(bool playing)
{
	if (on_terminal)
		cli_note("%s at %g BPM", playing ? "playing" : "stopped",
			 (double)schedule.played.tempo / TEMPO_UNITS_PER_BPM);
}

static int carry_out(struct order order, struct error *err)
{
	struct metronome *metronome = &schedule.played;

	if (schedule_begin_order(&schedule, err))
		return err->code;
	if (order.kind == ORDER_START)
		metronome_start(metronome, schedule.settled_ns);
	else if (order.kind == ORDER_STOP)
		metronome_stop(metronome, schedule.settled_ns);
	else if (order.kind == ORDER_CONTINUE)
		metronome_continue(metronome, schedule.settled_ns);
	else if (order.kind == ORDER_TEMPO)
		metronome_set_tempo(metronome, order.tempo);
	else
		metronome_end(metronome, schedule.settled_ns);
	return schedule_end_order(&schedule, err);
}

static int obey(char *line, struct error *err)
{
	struct error refusal;
	struct order order;

	/* A slip of the finger must not end the show. */
	if (order_parse(line, schedule.played.tempo, &order, &refusal)) {
		cli_note("%s", refusal.text);
		refused_a_line = true;
		return 0;
	}
	if (order.kind == ORDER_EMPTY && !on_terminal)
		return 0;
	if (order.kind == ORDER_EMPTY)
		order.kind = schedule.played.playing ? ORDER_STOP : ORDER_CONTINUE;
	if (carry_out(order, err))
		return err->code;
	if (order.kind != ORDER_QUIT)
		show(order.kind == ORDER_TEMPO ? schedule.played.playing : order.kind != ORDER_STOP);
	return 0;
}

static int bring_in_latecomers(struct error *err)
{
	if (metronome_is_busy(&schedule.played) || !followers_let_join(&followers))
		return 0;
	if (schedule_begin_order(&schedule, err))
		return err->code;
	metronome_bring_in(&schedule.played, schedule.settled_ns);
	return schedule_end_order(&schedule, err);
}

/* A line waits until the messages of the one before it have been played. A signal does not. */
static int take_orders(struct error *err)
{
	char line[LINE_SIZE];

	if ((quitting || (on_terminal && lines.ended)) && !schedule.played.ending)
		return carry_out((struct order){ ORDER_QUIT }, err);
	if (bring_in_latecomers(err))
		return err->code;
	while (!metronome_is_busy(&schedule.played) && lines_take(&lines, line))
		if (obey(line, err))
			return err->code;
	return 0;
}

static int step(struct error *err)
{
	if (!metronome_is_busy(&schedule.played) && lines_want_input(&lines))
		loop_watch(&input, STDIN_FILENO, POLLIN, input_came);
	else
		loop_unwatch(&input);
	return loop_step(err) ?: schedule_run(&schedule, err) ?: take_orders(err);
}

static int play(uint32_t tempo, bool stopped, struct error *err)
{
	if (schedule_open(&schedule, &followers, tempo, err))
		return err->code;
	if (!stopped)
		metronome_start(&schedule.played, schedule.settled_ns);
	if (schedule_end_order(&schedule, err))
		return err->code;
	if (on_terminal)
		cli_note("type " ORDER_CHOICES ". Enter alone stops or continues");
	show(!stopped);
	loop_watch(&echoes, seq_client_descriptor(schedule.seq), POLLIN, echo_came);
	look(&look_timer);
	while (!schedule_is_over(&schedule))
		if (step(err))
			return err->code;
	usleep(followers_delay_us(&followers) + WIRE_US);
	followers_look(&followers);
	if (followers.one_was_away)
		return error_set(err, ERR_NO_PORT, "a port missed part of the clock");
	if (refused_a_line && !on_terminal)
		return error_set(err, ERR_USAGE, "a line of standard input was refused");
	return 0;
}

static int run(const struct cli_args *args, struct error *err)
{
	uint32_t tempo;
	int ret;

	if (tempo_parse(args->words[0], &tempo, err))
		return err->code;
	for (int i = 0; i < (args->endpoint_count ?: 1); i++)
		if (followers_add(&followers, args->endpoint_count ? args->endpoints[i] : NULL, err))
			return err->code;
	on_terminal = isatty(STDIN_FILENO);
	/* If it is closed, the next descriptor that we open takes its number. */
	lines.ended = fcntl(STDIN_FILENO, F_GETFD) < 0;
	/* Losing the reader of our messages is no reason to stop the music. */
	signal(SIGPIPE, SIG_IGN);
	ret = loop_catch_signals(quit, err) ?: play(tempo, cli_flag(args, "stopped"), err);
	schedule_close(&schedule);
	return ret;
}

static const struct cli_option options[] = {
	{ "stopped", 's', NULL, "send the clock but no Start, until you ask for it" },
	{ }
};

static const struct cli_example clock_examples[] = {
	{ "Run a drum machine at 120 beats a minute, until Ctrl-C", "dinmidi clock 120" },
	{ "Give two instruments the tempo, and start them later with Enter",
	  "dinmidi clock 97.5 -p Juno -p Drums --stopped" },
	{ }
};

CLI_COMMAND(clock, .name = "clock", .usage = "BPM",
	    .summary = "be the master clock of one or more ports",
	    .description = "Sends Start, and then 24 pulses a beat until it is ended. BPM is from 10 to 999, with up to three decimals.\n"
			   "Each line of standard input is one of " ORDER_CHOICES ". On a terminal, Enter alone stops or continues. Ctrl-C, SIGTERM and quit send Stop, and end the command.",
	    .topic = TOPIC_PLAYING,
	    .examples = clock_examples,
	    .port = "a port, or a card's name for all its ports; it may be given several times. Without it, all ports of the only interface",
	    .options = options, .min_words = 1, .max_words = 1, .run = run);
