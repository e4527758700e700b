; The time-sharing kernel for hram-example-1.

RESIDENT        equ 0E000h

        include "corpora/guests/time_sharing.inc"
