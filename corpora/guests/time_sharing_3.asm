; The time-sharing kernel for hram-example-3.

RESIDENT        equ 0000h

        include "corpora/guests/time_sharing.inc"
