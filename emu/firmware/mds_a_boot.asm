; PROM for the MDS-A: the boot program, and the disk driver that single-density software calls.
;
; It answers at MDS and again at MDS + 100H, for which it is assembled. Booting reads track 0
; sector 4 of drive 1 to 2000H, and jumps to 2004H with A=0, Z set, DE=MDS_DATA and HL=2100H.

        if not defined MDS
MDS             equ 0E800h
        endif
PROM            equ MDS + 100h

; Commands are memory reads. All of these but MDS_B_STATUS and MDS_DATA give A-status.
MDS_SELECT      equ MDS + 300h          ; + the drive
MDS_STEP_LOW    equ MDS + 308h
MDS_STEP_HIGH   equ MDS + 309h
MDS_A_STATUS    equ MDS + 310h
MDS_RESET_FLAG  equ MDS + 314h
MDS_OUTWARD     equ MDS + 31Ch
MDS_INWARD      equ MDS + 31Dh
MDS_B_STATUS    equ MDS + 330h
MDS_DATA        equ MDS + 350h
MDS_MOTORS_ON   equ MDS + 390h

STATUS_SF       equ 80h                 ; sector flag
STATUS_MO       equ 10h                 ; motors on
STATUS_BDY      equ 04h                 ; in A: body
STATUS_SP       equ 0Fh                 ; in B: sector position

; The boot sector's page belongs to the driver too.
TRACKS          equ 2000h               ; where each drive's head is
LAST_DRIVE      equ 2003h
LOADER          equ 2004h
VERIFY          equ 2007h
WRITE           equ 200Ah
STACK           equ 2114h
UNKNOWN         equ 59h                 ; so far in that any seek reaches track 0 first

BOOT_SECTOR     equ 4
TRIES           equ 10
SPIN_UP_PULSES  equ 50
SELECT_PULSES   equ 13                  ; long enough for the index hole to pass
DO_READ         equ 1
NO_SYNC         equ 1
BAD_CHECK       equ 2

; Pads to an entry point, and does not assemble if the code has run past it.
entry   macro offset
        if $ > PROM + offset
        .error the code overlaps an entry point
        endif
        ds PROM + offset - $, 0FFh
        endm

        org PROM

        ld sp,STACK
        ld b,TRIES
try:    push bc
        ld a,UNKNOWN
        ld hl,TRACKS
        ld (hl),a
        ld (LAST_DRIVE),a
        ld bc,1                         ; track 0, drive 1
        ld de,BOOT_SECTOR * 100h + DO_READ
        ld a,c
        call transfer
        pop bc
        jp tried

; Transfers A sectors, from sector D of track B in drive C, at address HL. E is 1 to read, 2 to
; verify, and 0 to write, or FFH as when DOS initializes a disk. Returns Z and A=0, or as `error`
; does. WRITE and VERIFY are entered at the sector's pulse with HL, the sector in B, and the count
; on the stack.
        entry 1Eh
transfer:
        push af
        push hl
        push de
        ld hl,LAST_DRIVE
        ld a,(MDS_MOTORS_ON)
        and STATUS_MO
        jr nz,running
        ld d,SPIN_UP_PULSES
        call pulses
        jr select
running:
        ld a,(hl)
        cp c
        jr z,selected
select: ld (hl),c
        ld d,high MDS_SELECT
        ld e,c
        ld a,(de)
        ld d,SELECT_PULSES
        call pulses
selected:
        ld l,c
        dec l

; HL points to this drive's track. Steps are two pulses apart, which suits the slowest drive.
seek:   ld a,(hl)
        cp b
        jr z,on_track
        jr c,inward
        dec (hl)
        ld a,(MDS_OUTWARD)
        rra                             ; track 0
        jr nc,step
        ld (hl),0
        jr seek
inward: inc (hl)
        ld a,(MDS_INWARD)
step:   call pulse
        ld a,(MDS_STEP_HIGH)
        ld a,(MDS_STEP_LOW)
        call pulse
        jr seek

on_track:
        pop de
        pop hl
        ld b,d
find:   call pulse
        ld a,(MDS_B_STATUS)
        and STATUS_SP
        cp b
        jr nz,find
        dec e
        jp m,WRITE
        jp nz,VERIFY

read:   ld a,(MDS_RESET_FLAG)
        ld de,MDS_DATA
        ld bc,0                         ; the check so far, and 256 bytes
hunt:   ld a,(MDS_A_STATUS)
        and STATUS_SF + STATUS_BDY
        jr z,hunt
        ld a,NO_SYNC
        jp m,error
        jr bytes

; Returns the error in A with NZ, and in B the count of sectors not done.
        entry 0ABh
error:  pop bc
        or a
        ret

bytes:  ld a,(de)
        ld (hl),a
        xor b
        rlca
        ld b,a
        inc hl
        dec c
        jr nz,bytes
        ld a,(de)
        xor b
        ld a,BAD_CHECK
        jr nz,error
        pop af
        dec a
        ret z
        push af
        call pulse
        jr read

; Waits for one sector pulse, or for D of them, and keeps the motors on. Changes A and D, and
; clears the carry: DOS ends a transfer by jumping here, and takes a carry for an error.
        entry 0CEh
pulse:  ld d,1
pulses: ld a,(MDS_RESET_FLAG)
until_flag:
        ld a,(MDS_MOTORS_ON)
        and STATUS_SF
        jr z,until_flag
        dec d
        jr nz,pulses
        ret

; There is a loop for each failure, so that the program counter tells which it was.
        public fail_no_sync, fail_check, fail_filler
tried:  jr z,loaded
        dec b
        jp nz,try
        cp NO_SYNC
fail_no_sync:   jr z,$
fail_check:     jr $

; Formatting fills a sector with one byte, and that is not a program.
loaded: ld hl,LOADER
        ld a,(hl)
filler: cp (hl)
        jr nz,enter
        inc l
        jr nz,filler
fail_filler:    jr $
enter:  ld hl,TRACKS + 100h
        xor a
        jp LOADER

        entry 100h
