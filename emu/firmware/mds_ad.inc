; The MDS-A-D disk controller. Every command is a memory read; the low byte is its argument.

        if not defined MDS
MDS             equ 0E800h
        endif
MDS_WRITE       equ MDS + 100h          ; + the byte to write
MDS_ORDERS      equ MDS + 200h          ; + orders
MDS_A_STATUS    equ MDS + 310h          ; + a command code
MDS_B_STATUS    equ MDS + 320h
MDS_C_STATUS    equ MDS + 330h
MDS_DATA        equ MDS + 340h

; Orders
ORDER_DOUBLE    equ 80h
ORDER_SIDE_B    equ 40h
ORDER_INWARD    equ 20h
ORDER_STEP      equ 10h
ORDER_DRIVE_1   equ 01h

; Command codes
DO_RESET_FLAG   equ 1
DO_MOTORS_ON    equ 5
DO_BEGIN_WRITE  equ 6

; Status bits
STATUS_SF       equ 80h                 ; in all three: sector flag
STATUS_IX       equ 40h                 ; index
STATUS_DD       equ 20h                 ; double density
STATUS_MO       equ 10h                 ; motors on
STATUS_WI       equ 08h                 ; in A: window
STATUS_BD       equ 01h                 ; body
STATUS_WP       equ 02h                 ; in B: write protect
STATUS_T0       equ 01h                 ; track 0
STATUS_SC       equ 0Fh                 ; in C: sector counter

SECTORS_A_TRACK equ 10
SYNC_BYTE       equ 0FBh
