; The SYSTEMASTER's demo disk. The master sends this whole program to two SBC-I slaves, at the
; address where it runs itself, and they count primes for it: one those of the form 4n+1, and the
; other those of the form 4n+3.

        include "emu/firmware/systemaster.inc"
        include "emu/firmware/sbc1.inc"

PROGRAM         equ 4000h
VECTORS         equ 5000h
FDC_VECTOR      equ 0FEh
SLAVE_1         equ 80h                 ; each is also its slave's vector
SLAVE_2         equ 84h
CR              equ 0Dh
LF              equ 0Ah
MOST_DIGITS     equ 4

FDC_RQM         equ 80h
FDC_DIO         equ 40h
FDC_SENSE       equ 08h

        org PROGRAM
        boot_header PROGRAM, program_end - PROGRAM

        ld sp,VECTORS
        ld hl,answer_1
        ld (VECTORS + SLAVE_1),hl
        ld hl,answer_2
        ld (VECTORS + SLAVE_2),hl
        ld hl,disk_changed
        ld (VECTORS + FDC_VECTOR),hl
        ld a,high VECTORS
        ld i,a
        im 2
        ei
        ld hl,banner
        call console_print
        ld c,SLAVE_1
        call start_slave
        ld c,SLAVE_2
        call start_slave

prompt: ld hl,prompt_text
        call console_print
        call read_number
        ld (limit),hl
        xor a
        ld (answers),a
        ld c,SLAVE_1
        ld de,5
        call send_job
        ld c,SLAVE_2
        ld de,3
        call send_job
busy:   ld a,(answers)
        cp 2
        jr nz,busy

        ld hl,first_text
        ld c,SLAVE_1
        call show_count
        push hl
        ld hl,second_text
        ld c,SLAVE_2
        call show_count
        pop de
        add hl,de
        ex de,hl
        ld hl,(limit)
        ld bc,-3
        add hl,bc
        jr nc,total
        inc de                          ; for 2
total:  ld hl,total_text
        call print_both
        jr prompt

; Loads the program into the slave at port C, and starts its worker.
start_slave:
        ld b,c
        inc c
        inc c
        out (c),b                       ; SLAVE_VECTOR
        ld c,b
        xor a
        ld (answers),a
        ld de,PROGRAM
        ld hl,program_end - PROGRAM
        call begin_message
        ex de,hl
copy:   outi
        dec de
        ld a,d
        or e
        jr nz,copy
        call end_message
patience:
        dec de                          ; 65,536 turns, or most of a second
        ld a,d
        or e
        jr z,no_slave
        ld a,(answers)
        or a
        jr z,patience
        ld de,worker
        ld hl,0
        call begin_message
        call end_message
started:
        ld a,(answers)
        cp 2
        jr nz,started
        ret

no_slave:
        ld hl,no_slave_text
        call console_print
        jr $

; Asks the slave at port C to try every fourth number from DE.
send_job:
        ld hl,(limit)
        call begin_message
end_message:
        dec c
        out (c),a                       ; SLAVE_CALL
        ret

; Puts DE and HL at the start of the FIFO of the slave at port C, and leaves C at SLAVE_FIFO.
begin_message:
        call rewind
        out (c),e
        out (c),d
        out (c),l
        out (c),h
        ret

rewind: inc c
        inc c
        in a,(c)                        ; SLAVE_REWIND
        dec c
        ret

; Prints the text at HL and the count from the slave at port C, which it gives in HL.
show_count:
        call rewind
        in e,(c)
        in d,(c)
        push de
        call print_both
        pop hl
        ret

answer_1:
        push af
        in a,(SLAVE_1 + SLAVE_ACCEPT)
        jr answer
answer_2:
        push af
        in a,(SLAVE_2 + SLAVE_ACCEPT)
answer: ld a,(answers)
        inc a
        ld (answers),a
return: pop af
        ei
        reti

; The 765 interrupts until it has been asked why.
disk_changed:
        push af
        ld a,FDC_SENSE
        out (FDC_DATA),a
result: ex (sp),hl                      ; time for its status to settle
        ex (sp),hl
        in a,(FDC_STATUS)
        and FDC_RQM + FDC_DIO
        jp p,result
        and FDC_DIO
        jr z,return
        in a,(FDC_DATA)
        jr result

; Reads a line of digits into HL.
read_number:
        ld hl,0
        ld b,MOST_DIGITS + 1
key:    call console_in
        cp CR
        ret z
        ld c,a
        sub '0'
        cp 10
        jr nc,key
        djnz digit
        inc b
        jr key
digit:  ld d,h
        ld e,l
        add hl,hl
        add hl,hl
        add hl,de
        add hl,hl
        ld e,a
        ld d,0
        add hl,de
        call console_out
        jr key

; Prints the text at HL, and then DE in decimal.
print_both:
        call console_print
        ex de,hl
print_number:
        ld c,10
        call divide
        push af
        ld a,h
        or l
        call nz,print_number
        pop af
        add a,'0'
        ld c,a
        jp console_out

; Divides HL by C, which is below 128. The remainder is in A. Changes B.
divide: xor a
        ld b,16
shift:  add hl,hl
        rla
        cp c
        jr c,smaller
        sub c
        inc l
smaller:
        djnz shift
        ret

; From here on it runs in a slave. A job is a first number and a limit.
worker: out (SBC_CALL_MASTER),a
idle:   in a,(SBC_PIO_DATA)
        and SBC_REQUEST
        jr nz,idle
        out (SBC_ACCEPT),a
        out (SBC_REWIND),a
        ld c,SBC_FIFO
        in e,(c)
        in d,(c)
        in l,(c)
        in h,(c)
        ld (limit),hl
        ld ix,0
try:    ld hl,(limit)
        scf
        sbc hl,de
        jr c,done
        call count_if_prime
        ld hl,4
        add hl,de
        ex de,hl
        jr try
done:   push ix
        pop de
        out (SBC_REWIND),a
        ld c,SBC_FIFO
        out (c),e
        out (c),d
        ld hl,worker_text
        call print_both
        jr worker

; Adds 1 to IX if DE, which is odd, is prime.
count_if_prime:
        ld c,1
factor: inc c
        inc c
        ld h,d
        ld l,e
        call divide
        ld b,a
        ld a,l
        sub c
        ld a,h
        sbc a,0
        jr c,prime                      ; past the square root
        inc b
        djnz factor
        ret
prime:  inc ix
        ret

        include "emu/firmware/teletek_console.inc"

banner:         db "hzlab demo disk for the Teletek SYSTEMASTER", CR, LF
                db "Type a number up to 9999, and two SBC-I slaves count the primes below it.", 0
no_slave_text:  db CR, LF, "It needs slaves at ports 80H and 84H.", CR, LF, 0
prompt_text:    db CR, LF, "demo> ", 0
first_text:     db CR, LF, "Slave 1, of the form 4n+1: ", 0
second_text:    db CR, LF, "Slave 2, of the form 4n+3: ", 0
total_text:     db CR, LF, "Primes in all: ", 0
worker_text:    db CR, LF, "Counted ", 0

limit:          dw 0
answers:        db 0
program_end:
