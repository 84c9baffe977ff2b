/* The build script links and runs this, to see whether the static library suits the headers. */
#include <pari/pari.h>

int main(void) {
  pari_init(1 << 20, 0);
  return paricfg_version_code != PARI_VERSION_CODE || !equaliu(mpfact(5), 120);
}
