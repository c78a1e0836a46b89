// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's command_mutex guards the table, and is held for the whole of a change. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/protocol/routes.h"
#include "driver/command.h"
#include "driver/routes.h"
#include "driver/thru.h"

static_assert(DINMIDI_ROUTES_MAX == MIDI_ROUTES_MAX);
static_assert(DINMIDI_ROUTE_CLOCK == MIDI_ROUTE_CLOCK && DINMIDI_ROUTE_SYSEX == MIDI_ROUTE_SYSEX &&
	      DINMIDI_ROUTE_SENSING == MIDI_ROUTE_SENSING);
static_assert(DINMIDI_FEATURE_ROUTES == LINK_FEATURE_ROUTES);

#define ROUTE_SIZE	sizeof(struct midi_route)

/* The routes after the first @count are zero. */
struct table {
	u8 count;
	struct midi_route routes[MIDI_ROUTES_MAX];
};

struct dinmidi_router {
	struct dinmidi_face face;
	struct table table;
	u32 generation;
	struct work_struct fetch_work;

	/* Under the card's lock. */
	bool stale;		/* the board may have another table */
	u8 ports_up;		/* the card's ports at the last run if its link was up, else 0 */
};

static u8 count_ports(struct dinmidi_card *card)
{
	u8 count;

	spin_lock_irq(&card->lock);
	count = card->ports.count;
	spin_unlock_irq(&card->lock);
	return count;
}

static struct midi_route_map map_of(const struct table *table, u8 from, u8 to)
{
	struct midi_route_map map = { };
	u8 i;

	for (i = 0; i < table->count; i++)
		midi_route_map_add(&map, from, to, &table->routes[i]);
	return map;
}

/* Does all that can fail. put_in_force() closes the paths that are not needed after all. */
static int open_paths(struct dinmidi_card *card, const struct table *table)
{
	u8 ports = count_ports(card), from, to;
	int err = 0;

	for (from = 0; from < ports; from++) {
		for (to = 0; !err && to < ports; to++) {
			struct midi_route_map map = map_of(table, from, to);

			if (midi_route_map_is_used(&map))
				err = dinmidi_thru_open(card->made[from]->thru, card->made[to]);
		}
	}
	return err;
}

/* One path at a time, so that interrupts are never off for long. */
static void put_in_force(struct dinmidi_card *card, const struct table *table)
{
	struct dinmidi_router *router = card->router;
	u8 ports = count_ports(card), from, to;

	router->generation += !!memcmp(&router->table, table, sizeof(*table));
	router->table = *table;
	for (from = 0; from < ports; from++) {
		for (to = 0; to < ports; to++) {
			struct midi_route_map map = map_of(table, from, to);

			dinmidi_thru_route(card->made[from]->thru, to, &map);
		}
	}
}

static int ask(struct dinmidi_card *card, struct dinmidi_command *command)
{
	int err = dinmidi_run_command(card, command);

	if (err)
		return err;
	switch (command->code) {
	case LINK_RESULT_OK:
		return 0;
	case LINK_RESULT_INVALID:
		return -EINVAL;
	case LINK_RESULT_NO_MEMORY:
		return -EMEDIUMTYPE;
	default:
		return -EIO;
	}
}

static int read_board(struct dinmidi_card *card, struct table *table)
{
	u8 done = 0, count;
	int err;

	do {
		struct dinmidi_command command = {
			.code = LINK_ROUTES_READ, .length = 1, .data = { done },
		};

		err = ask(card, &command);
		if (err)
			return err;
		table->count = command.data[0];
		count = min(table->count - done, LINK_ROUTES_A_COMMAND);
		if (table->count > MIDI_ROUTES_MAX || table->count < done ||
		    command.length < 1 + count * ROUTE_SIZE)
			return -EIO;
		memcpy(&table->routes[done], command.data + 1, count * ROUTE_SIZE);
		done += count;
	} while (done < table->count);

	for (done = 0; done < table->count; done++)
		if (!midi_route_is_valid(&table->routes[done], MIDI_PORTS_MAX))
			return -EIO;
	return 0;
}

static int write_board(struct dinmidi_card *card, const struct table *table)
{
	struct dinmidi_command command;
	struct link_routes_commit *commit = (struct link_routes_commit *)command.data;
	u16 crc = LINK_CRC_START;
	u8 done, length, i;
	int err;

	for (done = 0; done < table->count; done += LINK_ROUTES_A_COMMAND) {
		length = min(table->count - done, LINK_ROUTES_A_COMMAND) * ROUTE_SIZE;
		command = (struct dinmidi_command){
			.code = LINK_ROUTES_STAGE, .length = 1 + length, .data = { done },
		};
		memcpy(command.data + 1, &table->routes[done], length);
		for (i = 0; i < length; i++)
			crc = link_crc(crc, command.data[1 + i]);
		err = ask(card, &command);
		if (err)
			return err;
	}
	command = (struct dinmidi_command){ .code = LINK_ROUTES_COMMIT, .length = sizeof(*commit) };
	commit->count = table->count;
	link_put16(commit->crc, crc);
	return ask(card, &command);
}

static bool link_is_up(const struct dinmidi_card *card)
{
	return card->mode == MIDI_LINE_LINK && card->line && card->line->link.state == LINK_UP;
}

/* Under the card's lock. No work is queued once the line has gone. */
static void fetch_soon(struct dinmidi_card *card)
{
	card->router->stale = true;
	if (link_is_up(card))
		queue_work(system_long_wq, &card->router->fetch_work);
}

static void doubt_table(struct dinmidi_card *card)
{
	spin_lock_irq(&card->lock);
	fetch_soon(card);
	spin_unlock_irq(&card->lock);
}

/* Makes sure that a link card has its board's routes. *@can_store is false for old firmware. */
static int fetch(struct dinmidi_card *card, bool *can_store)
{
	struct dinmidi_router *router = card->router;
	struct table table = { };
	bool up, stale;
	int err;

	*can_store = true;
	if (card->mode != MIDI_LINE_LINK)
		return 0;
	spin_lock_irq(&card->lock);
	up = link_is_up(card);
	stale = router->stale;
	if (up) {
		*can_store = card->line->link.board.features & LINK_FEATURE_ROUTES;
		router->stale = false;
	}
	spin_unlock_irq(&card->lock);
	if (!up)
		return -ENOTCONN;
	if (!stale)
		return 0;

	err = *can_store ? read_board(card, &table) : 0;
	if (!err)
		err = open_paths(card, &table);
	if (err == -EINTR || err == -ETIMEDOUT || err == -ENOTCONN) {
		doubt_table(card);
		return err;
	}
	if (err) {
		/* The routes that we have may be another board's. */
		memset(&table, 0, sizeof(table));
		spin_lock_irq(&card->lock);
		router->stale = true;
		spin_unlock_irq(&card->lock);
		dev_warn_ratelimited(&card->alsa->card_dev, "the board's routes cannot be run: error %d\n",
				     err);
	}
	put_in_force(card, &table);
	return err;
}

static void fetch_work(struct work_struct *work)
{
	struct dinmidi_card *card = container_of(work, struct dinmidi_router, fetch_work)->face.port->card;
	bool can_store;

	mutex_lock(&card->command_mutex);
	fetch(card, &can_store);
	mutex_unlock(&card->command_mutex);
}

/* The board is asked whenever its link comes up, and again when the card has gained its ports. */
static u64 watch_link(struct dinmidi_face *face, u64 now_ns)
{
	struct dinmidi_card *card = face->port->card;
	u8 ports_up = link_is_up(card) ? card->ports.count : 0;

	if (ports_up != card->router->ports_up)
		fetch_soon(card);
	card->router->ports_up = ports_up;
	return MIDI_NEVER;
}

void dinmidi_routes_see_command(struct dinmidi_card *card, u8 code)
{
	if (code == LINK_ROUTES_COMMIT)
		doubt_table(card);
}

int dinmidi_routes_to_user(struct dinmidi_card *card, struct dinmidi_routes __user *to)
{
	const struct table *table = &card->router->table;
	struct dinmidi_routes routes = { };
	bool can_store;
	int err, i;

	if (mutex_lock_interruptible(&card->command_mutex))
		return -ERESTARTSYS;
	err = fetch(card, &can_store);
	routes.generation = card->router->generation;
	routes.count = table->count;
	for (i = 0; i < table->count; i++) {
		const struct midi_route *route = &table->routes[i];

		routes.routes[i] = (struct dinmidi_route){
			.from = route->from,
			.move_to = route->move_to,
			.to = link_get16(route->to),
			.channels = link_get16(route->channels),
			.left_out = route->left_out,
		};
	}
	mutex_unlock(&card->command_mutex);
	if (err)
		return err;
	return copy_to_user(to, &routes, sizeof(routes)) ? -EFAULT : 0;
}

static bool make_table(struct table *table, const struct dinmidi_routes *routes, u8 ports)
{
	if (routes->count > MIDI_ROUTES_MAX || memchr_inv(routes->reserved, 0, sizeof(routes->reserved)))
		return false;
	for (table->count = 0; table->count < routes->count; table->count++) {
		const struct dinmidi_route *given = &routes->routes[table->count];
		struct midi_route *route = &table->routes[table->count];

		route->from = given->from;
		link_put16(route->to, given->to);
		link_put16(route->channels, given->channels);
		route->move_to = given->move_to;
		route->left_out = given->left_out;
		if (!midi_route_is_valid(route, ports) ||
		    memchr_inv(given->reserved, 0, sizeof(given->reserved)))
			return false;
	}
	return true;
}

static int replace(struct dinmidi_card *card, const struct dinmidi_routes *routes)
{
	struct table table = { };
	bool can_store;
	int err;

	if (!make_table(&table, routes, count_ports(card)))
		return -EINVAL;
	err = fetch(card, &can_store);
	if (err)
		return err;
	if (!can_store)
		return -EOPNOTSUPP;
	if (routes->generation != card->router->generation)
		return -EAGAIN;

	err = open_paths(card, &table);
	if (!err && card->mode == MIDI_LINE_LINK) {
		err = write_board(card, &table);
		/* Only the reply to the commit may be missing. */
		if (err)
			doubt_table(card);
	}
	put_in_force(card, err ? &card->router->table : &table);
	return err;
}

int dinmidi_routes_from_user(struct dinmidi_card *card, const struct dinmidi_routes __user *from)
{
	struct dinmidi_routes routes;
	int err;

	if (copy_from_user(&routes, from, sizeof(routes)))
		return -EFAULT;
	if (mutex_lock_interruptible(&card->command_mutex))
		return -ERESTARTSYS;
	err = replace(card, &routes);
	mutex_unlock(&card->command_mutex);
	return err;
}

static void free_router(struct dinmidi_face *face)
{
	kfree(container_of(face, struct dinmidi_router, face));
}

static const struct dinmidi_face_ops face_ops = {
	.run = watch_link,
	.free = free_router,
};

int dinmidi_routes_create(struct dinmidi_port *port)
{
	struct dinmidi_router *router = kzalloc(sizeof(*router), GFP_KERNEL);

	if (!router)
		return -ENOMEM;
	INIT_WORK(&router->fetch_work, fetch_work);
	dinmidi_port_add_face(port, &router->face, &face_ops);
	port->card->router = router;
	return 0;
}

void dinmidi_routes_stop(struct dinmidi_card *card)
{
	cancel_work_sync(&card->router->fetch_work);
}
