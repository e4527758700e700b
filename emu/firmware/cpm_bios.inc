; A CP/M 2.2 BIOS for the SYSTEMASTER: four 8-inch drives in the IBM 3740 format, the console on
; SIO A, and the list device, punch and reader on SIO B.
;
; The includer defines BIOS. Track 0 sectors 1-8 hold this, and the rest of tracks 0 and 1 the CCP
; and BDOS. With its buffers and vectors it takes 600H bytes of memory.

        include "emu/firmware/systemaster.inc"

CCP             equ BIOS - 1600h
BDOS_ENTRY      equ CCP + 806h
IOBYTE          equ 0003h
CURRENT_DRIVE   equ 0004h
DEFAULT_BUFFER  equ 0080h
JP_OPCODE       equ 0C3h

DRIVES          equ 4
RECORD          equ 128
TRACK_SECTORS   equ 26
BIOS_SECTORS    equ 8
SYSTEM_ON_TRACK_0 equ (TRACK_SECTORS - BIOS_SECTORS) * RECORD

CHECK_SIZE      equ 16
ALLOCATION_SIZE equ 31
DIRECTORY       equ BIOS + BIOS_SECTORS * RECORD
CHECKS          equ DIRECTORY + RECORD
ALLOCATIONS     equ CHECKS + DRIVES * CHECK_SIZE
VECTORS         equ BIOS + 500h

bios_end        equ VECTORS + 100h
sector_count    equ BIOS_SECTORS

        public jump_table, bios_end, sector_count

        org BIOS - BOOT_HEADER_SIZE
        boot_header BIOS - BOOT_HEADER_SIZE, BIOS_SECTORS * RECORD

jump_table:
        jp cold_boot
        jp warm_boot
        jp console_status
        jp console_in
        jp console_out
        jp serial_out                   ; LIST
        jp serial_out                   ; PUNCH
        jp serial_in                    ; READER
        jp home
        jp select_disk
        jp set_track
        jp set_sector
        jp set_buffer
        jp read
        jp write
        jp serial_ready                 ; LISTST
        jp translate

cold_boot:
        ld sp,DEFAULT_BUFFER + RECORD
        ld hl,0
        ld (IOBYTE),hl                  ; and CURRENT_DRIVE
        ld hl,greeting
        call console_print
warm_boot:
        ld sp,DEFAULT_BUFFER + RECORD
        call disk_init
        call load_system
        jr z,enter_ccp
        ld hl,boot_error
        call console_print
        call console_in
        jr warm_boot

enter_ccp:
        ld a,JP_OPCODE
        ld (0),a
        ld hl,BIOS + 3
        ld (1),hl
        ld (5),a
        ld hl,BDOS_ENTRY
        ld (6),hl
        ld bc,DEFAULT_BUFFER
        call set_buffer
        ld a,(CURRENT_DRIVE)
        ld c,a
        jp CCP

; Z if the CCP and BDOS were read.
load_system:
        ld hl,0
        ld (disk_select),hl             ; and disk_track
        ld a,BIOS_SECTORS + 1
        ld (disk_sector),a
        ld hl,CCP
        ld bc,SYSTEM_ON_TRACK_0
        call disk_read
        ret nz
        inc a
        ld (disk_track),a
        ld (disk_sector),a
        ld hl,CCP + SYSTEM_ON_TRACK_0
        ld bc,TRACK_SECTORS * RECORD
        jp disk_read

serial_ready:
        in a,(SIO_B_CONTROL)
        and SIO_TX_EMPTY
        ret z
        or 0FFh
        ret

serial_out:
        call serial_ready
        jr z,serial_out
        ld a,c
        out (SIO_B_DATA),a
        ret

serial_in:
        in a,(SIO_B_CONTROL)
        and SIO_RX_AVAILABLE
        jr z,serial_in
        in a,(SIO_B_DATA)
        and 7Fh
        ret

select_disk:
        ld hl,0
        ld a,c
        cp DRIVES
        jr c,drive_exists
        xor a                           ; or the CCP would select it again after the warm boot
        ld (CURRENT_DRIVE),a
        ret
drive_exists:
        ld (disk_select),a
        ld l,a
        add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        ld de,drive_headers
        add hl,de
        ret

home:   ld c,0
set_track:
        ld a,c
        ld (disk_track),a
        ret

set_sector:
        ld a,c
        ld (disk_sector),a
        ret

set_buffer:
        ld (buffer),bc
        ret

translate:
        ex de,hl
        add hl,bc
        ld l,(hl)
        ld h,0
        ret

read:   ld hl,(buffer)
        ld bc,RECORD
        jp disk_read

write:  ld hl,(buffer)
        ld bc,RECORD
        jp disk_write

        include "emu/firmware/teletek_console.inc"
        include "emu/firmware/systemaster_disk.inc"

buffer: dw DEFAULT_BUFFER

drive_header macro drive
        dw skew, 0, 0, 0, DIRECTORY, parameters
        dw CHECKS + drive * CHECK_SIZE, ALLOCATIONS + drive * ALLOCATION_SIZE
        endm

drive_headers:
        drive_header 0
        drive_header 1
        drive_header 2
        drive_header 3

parameters:
        dw TRACK_SECTORS
        db 3, 7, 0                      ; 1K blocks
        dw 242                          ; the last block
        dw 63                           ; the last directory entry
        db 0C0h, 0                      ; the directory's blocks
        dw CHECK_SIZE
        dw 2                            ; system tracks

skew:   db 1, 7, 13, 19, 25, 5, 11, 17, 23, 3, 9, 15, 21
        db 2, 8, 14, 20, 26, 6, 12, 18, 24, 4, 10, 16, 22

greeting:
        db 13, 10, "CP/M 2.2 on the SYSTEMASTER, hzlab BIOS", 13, 10, 0
boot_error:
        db 13, 10, "Cannot read the system from A: press a key", 0

        if $ > DIRECTORY - BOOT_HEADER_SIZE
        .error The BIOS does not fit in its sectors
        endif
