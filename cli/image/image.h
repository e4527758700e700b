// `hzlab image`. Each of its commands is defined, with its help, in the file of its name.
#pragma once

#include "cli/command.h"

namespace hzlab {

Command image_command();

Command image_info_command();
Command image_check_command();
Command image_ls_command();
Command image_get_command();
Command image_put_command();
Command image_rm_command();
Command image_create_command();
Command image_convert_command();
Command image_sysgen_command();

}  // namespace hzlab
