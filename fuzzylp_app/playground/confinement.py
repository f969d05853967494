"""The second wall around a worker: Linux refuses it all but the system calls that it needs.

Whatever gets past the sandbox can then still read files, but not write or remove one, start or
signal a process, or open a socket. The filter is libseccomp's, and cannot be lifted.
"""

import ctypes
import errno
import os
import sys

_NEEDED = """
    read readv pread64 write writev close lseek dup pipe2 poll ppoll select pselect6
    stat lstat fstat newfstatat statx access faccessat faccessat2 readlink readlinkat getdents64
    getcwd brk mmap munmap mremap mprotect madvise membarrier futex set_robust_list rseq
    rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack restart_syscall alarm setitimer
    nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time times getrusage
    getpid getppid gettid getuid geteuid getgid getegid getrandom uname sysinfo
    sched_yield sched_getaffinity exit exit_group
"""
_ALLOW, _REFUSE = 0x7FFF0000, 0x00050000
_AT_MOST, _EQUAL, _MASKED_EQUAL = 3, 4, 7
_ALL_THREADS = 4
_CLONE_THREAD = 0x00010000
# Later commands take locks, or have signals sent to other processes.
_LAST_PLAIN_FCNTL = 4


class _Condition(ctypes.Structure):
    _fields_ = (
        ("argument", ctypes.c_uint),
        ("comparison", ctypes.c_int),
        ("first", ctypes.c_uint64),
        ("second", ctypes.c_uint64),
    )


def confine() -> str | None:
    """Confine every thread of this process, or say why that cannot be done."""
    if sys.platform != "linux":
        return "this system is not Linux"
    try:
        seccomp = ctypes.CDLL("libseccomp.so.2")
    except OSError:
        return "the library libseccomp is not installed"
    seccomp.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(seccomp.seccomp_init(_REFUSE | errno.EPERM))

    def add(name: str, action: int = _ALLOW, *conditions: _Condition) -> int:
        number = seccomp.seccomp_syscall_resolve_name(name.encode())
        if number < 0:  # This kind of processor has no such call.
            return 0
        array = (_Condition * len(conditions))(*conditions)
        failure: int = seccomp.seccomp_rule_add_array(rules, action, number, len(array), array)
        return failure

    writing = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
    failures = [
        seccomp.seccomp_attr_set(rules, _ALL_THREADS, 1),
        *map(add, _NEEDED.split()),
        add("open", _ALLOW, _Condition(1, _MASKED_EQUAL, writing, 0)),
        add("openat", _ALLOW, _Condition(2, _MASKED_EQUAL, writing, 0)),
        add("fcntl", _ALLOW, _Condition(1, _AT_MOST, _LAST_PLAIN_FCNTL)),
        add("tgkill", _ALLOW, _Condition(0, _EQUAL, os.getpid())),
        add("prlimit64", _ALLOW, _Condition(2, _EQUAL, 0)),
        add("clone", _ALLOW, _Condition(0, _MASKED_EQUAL, _CLONE_THREAD, _CLONE_THREAD)),
        # Its flags cannot be inspected. The C library then starts threads with `clone`.
        add("clone3", _REFUSE | errno.ENOSYS),
    ]
    failure = min(failures) or seccomp.seccomp_load(rules)
    return f"the system refused the filter: {os.strerror(-failure).lower()}" if failure else None
