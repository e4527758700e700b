// Small programs that use the Horizon's console the way that real software does.
#pragma once

#include <cstdint>

#include "emu/base/bytes.h"

namespace hzlab {

inline constexpr uint16_t kGuestOrigin = 0x0100;

// `body` starts at 0117H with the 8251 set up, and may call 010DH to print A.
inline Bytes console_guest(const Bytes& body) {
  Bytes program = {
      0x31, 0x00, 0x01,        //        ld sp,0100h
      0x3E, 0xCE, 0xD3, 0x03,  //        the mode word
      0x3E, 0x37, 0xD3, 0x03,  //        the command word
      0x18, 0x0A,              //        jr body
      0xF5,                    // print: push af
      0xDB, 0x03, 0x0F,        //        in a,(3); rrca
      0x30, 0xFB,              //        jr nc,$-3
      0xF1, 0xD3, 0x02, 0xC9,  //        pop af; out (2),a; ret
  };
  for (const uint8_t byte : body) program.push_back(byte);
  return program;
}

// Prompts with '>' and echoes a line. Then it works for 0.2 s, and swallows any key meanwhile.
inline Bytes shell_guest() {
  return console_guest({
      0x3E, '>',  0xCD, 0x0D, 0x01,        // prompt: print '>'
      0xDB, 0x03, 0xE6, 0x02, 0x28, 0xFA,  // key:    wait for one
      0xDB, 0x02, 0xCD, 0x0D, 0x01,        //         echo it
      0xFE, '\r', 0x20, 0xF1,              //         cp CR; jr nz,key
      0x0E, 0x00,                          //         ld c,0
      0x10, 0xFE,                          // work:   djnz $
      0xDB, 0x03, 0xE6, 0x02, 0x28, 0x02,  //         if there is a key
      0xDB, 0x02,                          //         drop it
      0x0D, 0x20, 0xF3,                    //         dec c; jr nz,work
      0x18, 0xDB,                          //         jr prompt
  });
}

// Prints dots, with bit 7 set, and looks for a key after each. It echoes the first and halts.
inline Bytes endless_guest() {
  return console_guest({
      0x10, 0xFE,                          // loop: djnz $
      0x3E, 0xAE, 0xCD, 0x0D, 0x01,        //       print '.'
      0xDB, 0x03, 0xE6, 0x02, 0x28, 0xF3,  //       with no key, loop
      0xDB, 0x02, 0xCD, 0x0D, 0x01,        //       echo it
      0x76,                                //       halt
  });
}

}  // namespace hzlab
