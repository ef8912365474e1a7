/* The watchdog counts processor time, so that a busy computer does not look like a hung module. */
#define _GNU_SOURCE

#include "native.h"
#include "port.h"

#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/time.h>

#define TICK_MS 50

static sigjmp_buf abandoned;
static volatile sig_atomic_t watching;
static volatile sig_atomic_t ticks;

static void tick(int signal) {
    (void)signal;
    if (!watching)
        return;
    if (++ticks > EF_WATCHDOG_MS / TICK_MS) {
        watching = false;
        siglongjmp(abandoned, 1);
    }
    const int saved = errno;
    ef_still_working();
    errno = saved;
}

void native_take_ticks(bool take) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGVTALRM);
    pthread_sigmask(take ? SIG_UNBLOCK : SIG_BLOCK, &signals, NULL);
}

void native_start_ticks(void) {
    const struct sigaction action = {.sa_handler = tick, .sa_flags = SA_RESTART};
    const struct timeval period = {.tv_usec = TICK_MS * 1000};
    const struct itimerval timer = {period, period};
    native_require(sigaction(SIGVTALRM, &action, NULL) == 0, "sigaction");
    native_require(setitimer(ITIMER_VIRTUAL, &timer, NULL) == 0, "setitimer");
}

bool ef_port_watch(void (*work)(void)) {
    if (sigsetjmp(abandoned, true))
        return false;
    ticks = 0;
    watching = true;
    work();
    watching = false;
    return true;
}
