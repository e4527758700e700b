#include "emu/z80/registers.h"

namespace hzlab {

void Registers::visit(StateVisitor& v) {
  v("a", a);
  v("f", f);
  v("bc", bc);
  v("de", de);
  v("hl", hl);
  v("ix", ix);
  v("iy", iy);
  v("sp", sp);
  v("pc", pc);
  v("wz", wz);
  v("af_alt", af_alt);
  v("bc_alt", bc_alt);
  v("de_alt", de_alt);
  v("hl_alt", hl_alt);
  v("i", i);
  v("r", r);
  v("im", im, 2);
  v("iff1", iff1);
  v("iff2", iff2);
  v("halted", halted);
  v("q", q);
  v("after_ei", after_ei);
  v("after_ld_air", after_ld_air);
  v("prefix", prefix);
}

}  // namespace hzlab
