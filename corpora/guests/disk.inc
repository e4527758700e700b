; Double-density sectors on side A of drive 1, through the MDS-A-D. Include mds_ad.inc first.
; The head must be at track 0 to begin with, as the boot PROM leaves it.
;
; disk_read and disk_write take B = track, C = sector and HL = 512 bytes. They return Z with HL past
; the bytes, or NZ with an error in A. They keep BC and change DE.

SECTOR_BYTES    equ 512

DISK_NO_SYNC    equ 1
DISK_BAD_CHECK  equ 2
DISK_DENSITY    equ 3
DISK_PROTECTED  equ 4

DISK_ORDERS     equ ORDER_DOUBLE + ORDER_DRIVE_1
SPIN_UP_PULSES  equ 30
STEP_PULSES     equ 2
PREAMBLE_BYTES  equ 31                  ; the controller writes one more by itself

disk_track:     db 0

disk_read:
        call disk_seek
        call disk_find
        ld de,MDS_DATA
disk_hunt:
        ld a,(MDS_A_STATUS)
        and STATUS_SF + STATUS_BD
        jr z,disk_hunt
        ld a,DISK_NO_SYNC
        ret m
        ld a,(MDS_A_STATUS)
        cpl
        and STATUS_DD
        ld a,DISK_DENSITY
        ret nz
        push bc
        ld bc,0                         ; 256 pairs; the check so far
disk_read_pair:
        rept 2
        ld a,(de)
        ld (hl),a
        xor c
        rlca
        ld c,a
        inc hl
        endm
        djnz disk_read_pair
        ld a,(de)
        xor c
        pop bc
        ret z
        ld a,DISK_BAD_CHECK
        ret

disk_write:
        call disk_seek
        ld a,(MDS_B_STATUS)
        and STATUS_WP
        ld a,DISK_PROTECTED
        ret nz
        call disk_find
        ld a,(MDS_A_STATUS + DO_BEGIN_WRITE)
        push bc
        ld de,MDS_WRITE
        ld bc,PREAMBLE_BYTES * 256
disk_window:
        ld a,(MDS_A_STATUS)
        and STATUS_WI
        jr nz,disk_window
disk_preamble:
        ld a,(de)
        djnz disk_preamble
        ld e,SYNC_BYTE
        ld a,(de)
        ld a,(de)
disk_write_pair:
        rept 2
        ld e,(hl)
        ld a,(de)
        ld a,e
        xor c
        rlca
        ld c,a
        inc hl
        endm
        djnz disk_write_pair
        ld e,c
        ld a,(de)
        pop bc
        xor a
        ret

; Starts the motors if they have stopped, and moves the head to track B.
disk_seek:
        ld a,(MDS_A_STATUS + DO_MOTORS_ON)
        and STATUS_MO
        ld a,(MDS_ORDERS + DISK_ORDERS)
        ld e,SPIN_UP_PULSES
        call z,disk_pulses
disk_step:
        ld a,(disk_track)
        cp b
        ret z
        ld de,MDS_ORDERS + DISK_ORDERS
        dec a
        jr nc,disk_step_now
        ld e,DISK_ORDERS + ORDER_INWARD
        add a,2
disk_step_now:
        ld (disk_track),a
        ld a,(de)
        set 4,e                         ; ORDER_STEP
        ld a,(de)
        res 4,e
        ld a,(de)
        ld a,(MDS_ORDERS + DISK_ORDERS)
        ld e,STEP_PULSES
        call disk_pulses
        jr disk_step

; Returns in the window of sector C.
disk_find:
        ld e,1
        call disk_pulses
        and STATUS_SC
        cp c
        jr nz,disk_find
        ret

; Waits for E sector pulses, and returns C-status in A.
disk_pulses:
        ld a,(MDS_A_STATUS + DO_RESET_FLAG)
disk_until_flag:
        ld a,(MDS_A_STATUS)
        rla
        jr nc,disk_until_flag
        dec e
        jr nz,disk_pulses
        ld a,(MDS_C_STATUS + DO_RESET_FLAG)
        ret
