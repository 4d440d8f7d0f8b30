#define _GNU_SOURCE
#include "pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#include "scratch.h"

/* How long the caller watches for a helper to finish its last task before it goes to sleep. */
enum { WATCH_NANOSECONDS = 200000 };

typedef struct {
    vk_task *task;
    void *argument;
    int count;
    size_t scratch_size;
    atomic_int next;
    int vacancies;      /* guarded by the lock */
    atomic_int helpers; /* changed under the lock */
} batch;

static struct {
    pthread_mutex_t lock;
    pthread_cond_t posted, finished;
    batch *current;
    int workers;
} pool = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL, 0};

int vk_pool_cpus(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) ? 1 : CPU_COUNT(&allowed);
}

/* Tasks go to whoever is free, so a helper that wakes late delays nobody. */
static void take_tasks(batch *work, void *scratch)
{
    for (int index; scratch && (index = atomic_fetch_add(&work->next, 1)) < work->count;)
        work->task(work->argument, index, scratch);
}

static void *serve(void *unused)
{
    pthread_setname_np(pthread_self(), "v4lkit");
    pthread_mutex_lock(&pool.lock);
    for (;;) {
        batch *work = pool.current;
        if (!work || !work->vacancies) {
            pthread_cond_wait(&pool.posted, &pool.lock);
            continue;
        }
        work->vacancies--;
        work->helpers++;
        pthread_mutex_unlock(&pool.lock);
        take_tasks(work, vk_scratch(work->scratch_size));
        pthread_mutex_lock(&pool.lock);
        work->vacancies = 0;
        if (--work->helpers == 0)
            pthread_cond_signal(&pool.finished);
    }
    return unused;
}

/* Only the thread that forked lives on in the child, and it is not inside the pool. */
static void forget_workers(void)
{
    pthread_mutex_init(&pool.lock, NULL);
    pthread_cond_init(&pool.posted, NULL);
    pthread_cond_init(&pool.finished, NULL);
    pool.current = NULL;
    pool.workers = 0;
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, forget_workers);
}

/* Fewer threads than asked for only make the work slower. */
static void start_workers(int wanted)
{
    /* Signals are for the program's own threads. A fault has to reach the thread that made it. */
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGSEGV);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    for (pthread_t thread; pool.workers < wanted && !pthread_create(&thread, NULL, serve, NULL);) {
        pthread_detach(thread);
        pool.workers++;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static long long now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int vk_pool_run(vk_task *task, void *argument, int count, int threads, size_t scratch_size)
{
    void *scratch = vk_scratch(scratch_size);
    int helpers = (threads < count ? threads : count) - 1;
    batch work = {task, argument, count, scratch_size, 0, helpers, 0};
    pthread_mutex_lock(&pool.lock);
    if (pool.current || !scratch) {
        pthread_mutex_unlock(&pool.lock);
        return 0;
    }
    if (pool.workers < helpers)
        start_workers(helpers);
    pool.current = &work;
    pthread_mutex_unlock(&pool.lock);
    for (int i = 0; i < helpers; i++)
        pthread_cond_signal(&pool.posted);

    take_tasks(&work, scratch);

    for (long long limit = now() + WATCH_NANOSECONDS; work.helpers && now() < limit;)
        continue;
    pthread_mutex_lock(&pool.lock);
    work.vacancies = 0;
    while (work.helpers)
        pthread_cond_wait(&pool.finished, &pool.lock);
    pool.current = NULL;
    pthread_mutex_unlock(&pool.lock);
    return 1;
}
