; The time-sharing kernel for hram-example-2.

RESIDENT        equ 8000h

        include "corpora/guests/time_sharing.inc"
