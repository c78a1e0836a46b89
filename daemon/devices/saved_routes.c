// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/devices/saved_routes.h"
#include "lib/alsa/routes.h"
#include "lib/store/enrol.h"
#include "util/log.h"

/* The device may have been enrolled again with fewer ports. */
static int take_saved(struct dinmidi_routes *routes, const void *context, struct error *err)
{
	const struct saved_device *saved = context;
	unsigned int ports = settings_ports(&saved->settings);

	routes->count = 0;
	for (unsigned int i = 0; i < saved->routes.count; i++) {
		struct dinmidi_route route = saved->routes.routes[i];

		route.to &= (1U << ports) - 1;
		if (route.from < ports && route.to)
			routes->routes[routes->count++] = route;
		if (route.from >= ports || route.to != saved->routes.routes[i].to)
			log_warn("%s: route %u names a port that the card no longer has",
				 saved->settings.name, i + 1);
	}
	return 0;
}

void saved_routes_restore(int card, const char *name)
{
	const struct saved_device *saved = enrolled_by_name(name);
	struct endpoint endpoint;
	struct error err;

	if (!saved || !saved->routes.count || saved->settings.mode == DINMIDI_MODE_LINK)
		return;
	if (endpoint_from_numbers(card, 0, -1, &endpoint, &err) ||
	    routes_change(&endpoint, take_saved, saved, &err))
		log_warn("%s: cannot restore its routes: %s", name, err.text);
}
