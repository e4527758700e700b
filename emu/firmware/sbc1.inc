; The SBC-I: its own ports, and the four that the master sees.

SBC_SIO_DATA    equ 00h                 ; channel A
SBC_SIO_CONTROL equ 01h
SBC_PIO_DATA    equ 06h                 ; port B
SBC_PIO_CONTROL equ 07h
SBC_CTC         equ 08h                 ; + the channel
SBC_FIFO        equ 0Ch
SBC_REWIND      equ 10h                 ; any access clears the FIFO address
SBC_ACCEPT      equ 14h                 ; any access clears the master's request
SBC_CALL_MASTER equ 18h                 ; any access interrupts the master
SBC_MAPPER      equ 1Ch

; PIO B
SBC_REQUEST     equ 80h                 ; low when the master has interrupted
SBC_ROM_ENABLE  equ 40h
SBC_ATTENTION   equ 20h                 ; low when it wants attention

; From the board's base on the S-100 bus
SLAVE_CALL      equ 0                   ; out: interrupt the slave
SLAVE_ACCEPT    equ 0                   ; in: clear its interrupt
SLAVE_FIFO      equ 1
SLAVE_VECTOR    equ 2                   ; out
SLAVE_REWIND    equ 2                   ; in
SLAVE_ATTENTION equ 3                   ; out
SLAVE_RESET     equ 3                   ; in
