// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A request names only the card, and the routes are read from that. So when several
 * commands change them at once, the last request stores what all of them have made.
 */
#include "daemon/devices/registry.h"
#include "daemon/server/route_requests.h"
#include "daemon/server/server.h"
#include "lib/alsa/routes.h"
#include "lib/store/device_packets.h"
#include "lib/store/enrol.h"

struct keeping {
	struct state_change in_state;
	char identity[IDENTITY_SIZE];
	struct dinmidi_routes routes;
	struct client *client;		/* NULL once it has gone */
};

static int apply(struct state_change *in_state, struct error *err)
{
	struct keeping *keeping = container_of(in_state, struct keeping, in_state);
	struct saved_device *saved = enrolled_by_identity(keeping->identity);

	if (!saved)
		return error_set(err, ERR_NO_PORT, "its device has been removed");
	saved->routes = keeping->routes;
	return 0;
}

static void done(struct state_change *in_state, const struct error *failure)
{
	struct keeping *keeping = container_of(in_state, struct keeping, in_state);
	struct client *client = keeping->client;

	free(keeping);
	if (!client)
		return;
	server_release(client);
	if (failure)
		server_send_error(client, failure);
	else
		server_send_done(client);
}

/* So no more can wait for a slow disk than there are clients. */
static void client_gone(struct client *client)
{
	struct keeping *keeping = client->owner;

	keeping->client = NULL;
	if (state_withdraw(&keeping->in_state))
		free(keeping);
}

static const struct saved_device *device_of(int64_t card)
{
	for_each_saved(saved)
		if (card >= 0 && registry_report(saved).card == card)
			return saved;
	return NULL;
}

static int serve_keep(struct client *client, const struct packet *request, struct error *err)
{
	int64_t card = packet_number(request, KEEP_ROUTES_FIELD_CARD, -1);
	const struct saved_device *saved = device_of(card);
	struct dinmidi_routes routes;
	struct endpoint endpoint;
	struct keeping *keeping;

	if (!saved)
		return error_set(err, ERR_UNSUPPORTED,
				 "it did not make that card: enrol the device with 'dinmidi add'");
	if (saved->settings.mode == DINMIDI_MODE_LINK)
		return error_set(err, ERR_UNSUPPORTED, "a board keeps its own routes");
	if (client->owner)
		return error_set(err, ERR_LIMIT, "this connection has a job: make another for this");
	if (endpoint_from_numbers(card, 0, -1, &endpoint, err) || routes_get(&endpoint, &routes, err))
		return error_result(err);
	keeping = malloc(sizeof(*keeping));
	if (!keeping)
		return error_no_memory(err);
	*keeping = (struct keeping){
		.in_state = { .apply = apply, .done = done }, .routes = routes, .client = client,
	};
	memcpy(keeping->identity, saved->identity, sizeof(keeping->identity));
	server_hold(client, keeping, client_gone);
	state_submit(&keeping->in_state);
	return 0;
}

void route_requests_start(void)
{
	server_handle(PACKET_KEEP_ROUTES, serve_keep);
}
