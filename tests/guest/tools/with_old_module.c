// SPDX-License-Identifier: GPL-2.0-or-later
/* with_old_module PROGRAM...: run it as if the module were the first release's, with two ioctls. */
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "driver/uapi/dinmidi.h"
#include "tests/guest/lib/base.h"
#include "util/macros.h"

int main(int argc, char **argv)
{
	/* The guests are little-endian, so an argument's first word is its low one. */
	struct sock_filter filter[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ioctl, 0, 7),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[1])),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DINMIDI_IOCTL_ATTACH_NAMED, 4, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DINMIDI_IOCTL_MAKE_NAMED_CARD, 3, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DINMIDI_IOCTL_PORT_INFO, 2, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DINMIDI_IOCTL_PLAYING, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DINMIDI_IOCTL_PANIC, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOTTY),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog program = { ARRAY_SIZE(filter), filter };

	if (argc < 2)
		test_die("usage: with_old_module PROGRAM...");
	MUST(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program));
	return MUST(execvp(argv[1], argv + 1));
}
