// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <sys/socket.h>

#include "cli/flash/boards.h"
#include "cli/flash/port.h"
#include "cli/shared/holders.h"
#include "cli/shared/serial.h"
#include "lib/alsa/hwdep.h"
#include "lib/serial/attach.h"
#include "lib/socket/client.h"
#include "lib/store/device_packets.h"

struct search {
	const struct adapter *before;	/* or NULL for any on USB */
	struct adapter found;
	unsigned int count;
	struct bytes list;
};

static void visit(const struct adapter *adapter, void *context)
{
	struct search *search = context;

	if (search->before ? !adapter_succeeds(adapter, search->before) : !adapter->is_usb)
		return;
	bytes_printf(&search->list, "%s%s is %s", search->count++ ? ", " : "", adapter->node,
		     flash_adapter_kind(adapter));
	search->found = *adapter;
}

static int find_only(struct adapter *adapter, struct error *err)
{
	struct search search = { 0 };

	adapter_for_each(visit, &search);
	*adapter = search.found;
	if (!search.count)
		error_format(err, ERR_NO_PORT, "there is no USB serial port: %s",
			     "plug the board in, with a cable that carries data, or press its reset button");
	else if (search.count > 1)
		error_format(err, ERR_NO_PORT, "name one of the %u USB serial ports: %s", search.count,
			     bytes_text(&search.list));
	bytes_free(&search.list);
	return search.count == 1 ? 0 : ERR_NO_PORT;
}

static int find_named(const char *word, struct adapter *adapter, struct error *err)
{
	char path[PATH_MAX];
	dev_t devnum;

	if (serial_find_tty(word, NULL, path, &devnum, err))
		return err->code;
	if (!adapter_by_number(devnum, adapter) || !adapter->is_usb ||
	    !strstr(adapter->syspath, "/tty/"))
		return error_set(err, ERR_NO_PORT, "%s: not a USB serial port, such as /dev/ttyACM0",
				 path);
	return 0;
}

static int find_of_card(const char *name, struct adapter *adapter, struct error *err)
{
	struct dinmidi_status status;
	struct endpoint endpoint;
	char tty[64];

	if (endpoint_find_ours(name, &endpoint, err) || hwdep_status(&endpoint, &status, err))
		return err->code;
	hwdep_tty_path(&status, tty, sizeof(tty));
	if (!*tty)
		return error_set(err, ERR_NO_PORT, "%s is unplugged: plug it in, or name a tty",
				 endpoint.name);
	return find_named(tty, adapter, err);
}

int flash_port_choose(struct flash_port *port, const struct cli_args *args, struct error *err)
{
	*port = (struct flash_port){ .fd = -1 };
	if (args->count)
		return find_named(args->words[0], &port->adapter, err);
	if (args->endpoint)
		return find_of_card(args->endpoint, &port->adapter, err);
	return find_only(&port->adapter, err);
}

bool flash_port_follow(struct flash_port *port)
{
	struct search search = { .before = &port->adapter };

	adapter_for_each(visit, &search);
	bytes_free(&search.list);
	/* A device that is just going has lost its attributes. */
	if (!search.count || strlen(search.found.usb_ids) != strlen(port->adapter.usb_ids))
		return false;
	port->adapter = search.found;
	return true;
}

int flash_port_borrow(struct flash_port *port, struct error *err)
{
	struct device_request request = { .type = PACKET_BORROW, .devnum = port->adapter.devnum };
	struct packet answer;
	struct draft draft;
	int ret;

	if (client_connect(&port->loan, err))
		return err->code == ERR_NO_DAEMON ? 0 : err->code;
	device_request_encode(&draft, &request);
	ret = client_send(&port->loan, &draft, err) ?:
	      client_receive(&port->loan, &answer, CLIENT_TIMEOUT_MS, err);
	if (!ret && answer.type == PACKET_ERROR)
		ret = packet_error(&answer, err);
	port->is_lent = !ret;
	if (ret)
		channel_close(&port->loan);
	if (ret == ERR_UNSUPPORTED)
		return error_set(err, ERR_UNSUPPORTED, "the dinmidid that runs is too old to lend a port: %s",
				 "restart it, with systemctl restart dinmidid, and run this again");
	return ret;
}

void flash_port_give_back(struct flash_port *port)
{
	struct error hung_up;
	struct packet none;

	flash_port_close(port);
	if (!port->is_lent)
		return;
	shutdown(port->loan.fd, SHUT_WR);
	client_receive(&port->loan, &none, CLIENT_TIMEOUT_MS, &hung_up);
	channel_close(&port->loan);
	port->is_lent = false;
}

/* The service manager keeps its copy of the daemon's descriptor a moment longer, and never uses it. */
static void keep_holder(const struct holder *holder, void *kept)
{
	if (holder->pid != 1)
		*(struct holder *)kept = *holder;
}

int flash_port_check_free(const struct flash_port *port, struct error *err)
{
	struct holder holder = { 0 };

	holders_for_each(port->adapter.node, R_OK | W_OK, keep_holder, &holder);
	if (!holder.pid)
		return 0;
	return error_set(err, ERR_BUSY, "%s is open in %s (process %d): end that, and run this again",
			 port->adapter.node, holder.program, holder.pid);
}

int flash_port_open(struct flash_port *port, struct error *err)
{
	port->fd = open(port->adapter.node, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (port->fd < 0)
		return error_errno(err, ERR_NO_PORT, errno, "%s", port->adapter.node);
	if (!attach_claim(port->fd, err))
		return 0;
	flash_port_close(port);
	return error_prefix(err, "%s", port->adapter.node);
}

void flash_port_close(struct flash_port *port)
{
	if (port->fd >= 0)
		close(port->fd);
	port->fd = -1;
}

void flash_port_share(const struct flash_port *port)
{
	fcntl(port->fd, F_SETFD, 0);
	if (port->is_lent)
		fcntl(port->loan.fd, F_SETFD, 0);
}
