// SPDX-License-Identifier: GPL-2.0-or-later
/* Plays the worked exchange of Documentation/internals/link.md against the firmware. */
#include "core/protocol/frame.h"
#include "tests/firmware/lib/checks.h"

/* A row of the exchange names who acts in this many columns, and the bytes follow. */
#define ACTOR_COLUMNS	10
#define ROW_MAX		128
#define PATIENCE_NS	(20 * SIM_MS)

FIXTURE(exchange) {
	struct sim *sim;
	u32 baud;
	/* What the board has sent that no row has accounted for yet. */
	struct trace line, out;
};

static void link_byte(void *context, u8 byte, u32 baud)
{
	FIXTURE_DATA(exchange) * self = context;

	trace_add(&self->line, sim_link_heard(byte, baud, self->baud), 0);
}

static void din_byte(void *context, u8 byte, u64 start_ns)
{
	trace_add(&((FIXTURE_DATA(exchange) *)context)->out, byte, start_ns);
}

static void run(struct sim *sim, u64 ns)
{
	sim_run(sim, sim_now(sim) + ns);
}

FIXTURE_SETUP(exchange)
{
	struct sim_config config = {
		.board = "uno", .context = self, .link_byte = link_byte, .din_byte = din_byte,
	};
	struct error err;

	self->sim = sim_new(&config, &err);
	ASSERT_NE(NULL, self->sim);
	run(self->sim, 100 * SIM_MS);
}

FIXTURE_TEARDOWN(exchange)
{
	expect_sound_board(_metadata, self->sim);
	sim_free(self->sim);
}

/* Makes the tick of a STATUS or REJECT zero. Returns false unless @frame is one good frame. */
static bool forget_tick(struct trace *frame)
{
	struct link_decoder decoder = {};
	u8 *body = decoder.body;
	s8 length = 0;

	for (size_t i = 0; i < frame->length; i++)
		length = link_frame_decode(&decoder, frame->bytes[i]);
	if (length > 0 && (*body == LINK_STATUS || *body == LINK_REJECT)) {
		link_put16(body + offsetof(struct link_status, ticks), 0);
		frame->length = link_frame_encode(frame->bytes, body, length);
	}
	return length > 0;
}

static bool ends_a_frame(const struct trace *line)
{
	return line->length > 1 && line->bytes[line->length - 1] == LINK_END;
}

/* The steps are shorter than a byte, so each wait stops before anything that follows. */
#define wait_until(sim, condition) do {						\
	for (u64 ns = 0; ns < PATIENCE_NS && !(condition); ns += SIM_US)	\
		run(sim, SIM_US);						\
} while (0)

static void play_row(struct __test_metadata *_metadata, FIXTURE_DATA(exchange) * self,
		     const char *actor, const char *text)
{
	u8 bytes[ROW_MAX];
	struct trace row = { .bytes = bytes, .length = hex_bytes(bytes, sizeof(bytes), text) };

	if (!strcmp(actor, "baud")) {
		/* The board changes its speed within a moment of the WELCOME's end. */
		run(self->sim, SIM_MS);
		self->baud = atoi(text);
	} else if (!strcmp(actor, "computer")) {
		sim_link_write(self->sim, bytes, row.length, self->baud);
	} else if (!strcmp(actor, "lost")) {
		EXPECT_TRUE(forget_tick(&row));
	} else if (!strcmp(actor, "MIDI IN")) {
		sim_din_write(self->sim, bytes, row.length);
	} else if (!strcmp(actor, "MIDI OUT")) {
		wait_until(self->sim, self->out.length >= row.length);
		ASSERT_STREQ(text, trace_hex(&self->out));
		self->out.length = 0;
	} else {
		ASSERT_STREQ("board", actor);
		wait_until(self->sim, ends_a_frame(&self->line));
		ASSERT_TRUE(forget_tick(&row) && forget_tick(&self->line) &&
			    trace_equals(&self->line, bytes, row.length))
			TH_LOG("not %s, but %s", text, trace_hex(&self->line));
		self->line.length = 0;
	}
}

TEST_F(exchange, the_board_does_what_the_page_shows_and_no_more)
{
	FILE *page = fopen("Documentation/internals/link.md", "r");
	char row[ROW_MAX];
	int rows = 0;

	ASSERT_NE(NULL, page);
	while (fgets(row, sizeof(row), page) && strcmp(row, "```exchange\n"))
		;
	while (fgets(row, sizeof(row), page) && strcmp(row, "```\n")) {
		if (*row == '#' || *row == '\n')
			continue;
		ASSERT_GT(strlen(row), ACTOR_COLUMNS);
		row[strcspn(row, "\n")] = 0;
		for (int i = ACTOR_COLUMNS - 1; i && row[i] == ' '; i--)
			row[i] = 0;
		play_row(_metadata, self, row, row + ACTOR_COLUMNS);
		rows++;
	}
	fclose(page);
	EXPECT_GT(rows, 20);
	run(self->sim, PATIENCE_NS);
	EXPECT_HEX("", &self->line);
	EXPECT_HEX("", &self->out);
}

TEST_HARNESS_MAIN
