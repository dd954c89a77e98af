// Gives a model that runs in Python the interface of ldpc_rig.h, through a process of its own. It needs POSIX.
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "ldpc_rig.h"
#include "python.inc"

static const ldpc_rig_setup* sizes;
static int channel;

static void require(bool holds) {
  if (holds) return;
  std::fprintf(stderr, "the Python model does not answer; set LDPC_RIG_PYTHON to a Python that has ldpc-rig\n");
  std::exit(1);
}

static void put(const void* data, ssize_t size) { require(send(channel, data, size, MSG_NOSIGNAL) == size); }
static void get(void* data, ssize_t size) { require(recv(channel, data, size, MSG_WAITALL) == size); }

int ldpc_rig_set_up(const ldpc_rig_setup* setup) {
  const char* python = std::getenv("LDPC_RIG_PYTHON") ? std::getenv("LDPC_RIG_PYTHON") : kPython;
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends)) return 1;
  const pid_t child = fork();
  if (child < 0) return 2;
  if (!child) {
    dup2(ends[1], 0), dup2(ends[1], 1), close(ends[0]);
    execlp(python, python, "-m", "ldpc_rig.exports.model_server", "model/decoder.pickle", static_cast<char*>(0));
    _exit(1);
  }
  close(ends[1]);
  sizes = setup, channel = ends[0];
  const timeval patience = {600, 0};
  return setsockopt(channel, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
}

void ldpc_rig_decode(const int8_t* llrs, uint64_t seed, int32_t limit, uint8_t* bits, ldpc_rig_ending* ending) {
  put(&seed, sizeof seed), put(&limit, sizeof limit), put(llrs, sizes->inputs);
  get(ending, sizeof *ending), get(bits, sizes->outputs);
}
