// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "driver/request.h"
#include "driver/staying.h"

/*
 * The list holds a reference to each of its cards (see lifecycle.h), so a card stays valid
 * while cards_mutex is held. That mutex is taken before a card's lock.
 */
static LIST_HEAD(cards);
static DEFINE_MUTEX(cards_mutex);

static struct dinmidi_card *find_card(int number)
{
	struct dinmidi_card *card;

	lockdep_assert_held(&cards_mutex);
	list_for_each_entry(card, &cards, staying)
		if (card->alsa->number == number)
			return card;
	return NULL;
}

int dinmidi_staying_join(int number, struct dinmidi_line *line,
			 const struct dinmidi_line_config *config)
{
	struct dinmidi_card *card;
	int err;

	mutex_lock(&cards_mutex);
	card = find_card(number);
	err = card ? dinmidi_join(card, line, config) : -ENOENT;
	mutex_unlock(&cards_mutex);
	return err;
}

static int make_card(unsigned int ioctl, struct dinmidi_attach __user *argument)
{
	struct dinmidi_attach_named *request;
	struct dinmidi_config config;
	struct dinmidi_card *card;
	int number;

	request = dinmidi_request_from_user(ioctl, argument, 0);
	if (IS_ERR(request))
		return PTR_ERR(request);
	config = dinmidi_request_config(request);

	/*
	 * Programs can see the card as soon as it is registered, and may try to attach a tty to it.
	 * Holding the mutex makes them wait until it is on the list.
	 */
	mutex_lock(&cards_mutex);
	card = dinmidi_create_staying(&config);
	number = IS_ERR(card) ? PTR_ERR(card) : card->alsa->number;
	if (number >= 0)
		list_add(&card->staying, &cards);
	mutex_unlock(&cards_mutex);
	kfree(request);
	return number < 0 ? number : put_user(number, &argument->card);
}

static int release_card(__s32 __user *argument)
{
	struct dinmidi_card *card;
	int number;

	if (get_user(number, argument))
		return -EFAULT;
	mutex_lock(&cards_mutex);
	card = find_card(number);
	if (card)
		list_del(&card->staying);
	mutex_unlock(&cards_mutex);
	if (!card)
		return -ENOENT;
	dinmidi_stop_staying(card);
	return 0;
}

static long cards_ioctl(struct file *file, unsigned int request, unsigned long argument)
{
	bool makes = request == DINMIDI_IOCTL_MAKE_CARD || request == DINMIDI_IOCTL_MAKE_NAMED_CARD;

	if (!makes && request != DINMIDI_IOCTL_RELEASE_CARD)
		return -ENOTTY;
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (makes)
		return make_card(request, (void __user *)argument);
	return release_card((void __user *)argument);
}

static const struct file_operations cards_fops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.unlocked_ioctl = cards_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice cards_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = DINMIDI_CARDS_DEVICE,
	.fops = &cards_fops,
	.mode = 0600,
};

int dinmidi_staying_register(void)
{
	return misc_register(&cards_device);
}

/*
 * This needs no lock. The module is unloading, so nobody has the device open, and no tty has
 * our line discipline.
 */
void dinmidi_staying_unregister(void)
{
	struct dinmidi_card *card, *next;

	misc_deregister(&cards_device);
	list_for_each_entry_safe(card, next, &cards, staying) {
		list_del(&card->staying);
		dinmidi_stop_staying(card);
	}
}
