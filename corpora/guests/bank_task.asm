; A task for the time-sharing kernel. On each of its turns it prints the digit that it keeps in its
; own bank.

        public start

        org 4000h
start:  add a,'0'
        ld (digit),a
        cp '1'
        call z,console_init
turn:   ld a,(digit)
        call put_char
        halt
        jr turn

digit:  db '?'

        include "corpora/guests/console.inc"
